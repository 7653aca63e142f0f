import type { Params } from '../../endpoint/chain.ts'
import type { LeakingRead } from '../confirm.ts'
import { columnsComparedWith, comparisonsIn } from '../../sql/comparisons.ts'
import { quoteName, quoteString } from '../../sql/lex.ts'
import { parseStatement } from '../../sql/query.ts'
import type { CallRequest, PipeCaller } from '../../endpoint/pipe-caller.ts'
import { runQuery, type Engine } from '../../run/engine.ts'
import type { Step } from '../../run/types.ts'

export interface LeakSetting {
  read: LeakingRead
  /** The audit's request, and the names of those of its values that are made up. */
  params: Params
  madeUp?: string[]
  columns: string[]
  tenantColumn: string
  /** The caller's own tenant, if a token or the request names one. */
  tenant?: string
}

/** The column of the leaking table that a value must equal in the node's SQL. */
function columnEqualTo(value: unknown, { read, columns }: LeakSetting): string | undefined {
  const equalities = comparisonsIn(parseStatement(read.sql).query).filter(({ operator }) => /^(=|IN)$/.test(operator))
  const compared = columnsComparedWith(equalities, (leaf) => leaf.kind === 'literal' && leaf.value === value)
  const names = compared.flatMap((each) => each.columns).map(({ expression }) => expression.path.at(-1)!)
  return names.find((name) => columns.includes(name))
}

/** A query for one row: the caller's tenant, then for each of `names` a value that another tenant really has. */
function sampleQuery(setting: LeakSetting): { sql: string; names: string[] } {
  const { read, params, madeUp = [], columns, tenantColumn, tenant } = setting
  const picks = madeUp.flatMap((name) => {
    const column = columns.includes(name) ? name : columnEqualTo(params[name], setting)
    return column ? [{ name, column }] : []
  })
  const asText = (column: string) => `toString(${quoteName(column)})`
  const table = quoteName(read.table)
  const own =
    tenant === undefined ? `(SELECT min(nullIf(${asText(tenantColumn)}, '')) FROM ${table})` : quoteString(tenant)
  const values = [`assumeNotNull(${own}) AS _own`, ...picks.map(({ column }, i) => `${asText(column)} AS _value${i}`)]
  const conditions = [
    `NOT has(splitByChar(',', _own), ${asText(tenantColumn)})`,
    ...picks.map((_, i) => `_value${i} != ''`),
  ]
  return {
    sql: `SELECT ${values.join()} FROM ${table} WHERE ${conditions.join(' AND ')} LIMIT 1`,
    names: picks.map(({ name }) => name),
  }
}

/** The caller's tenant, and real values for the parameters that the audit made up. Undefined if the data has none. */
export async function findLeakValues(
  engine: Engine,
  steps: Step[],
  setting: LeakSetting,
): Promise<{ tenant: string; params: Params } | undefined> {
  const { sql, names } = sampleQuery(setting)
  const answer = await runQuery(engine, steps, sql, 1)
  const row = 'rows' in answer ? (answer.rows[0] ?? []) : []
  const [tenant, ...values] = row.map((value) => JSON.parse(value) as string)
  if (tenant === undefined) return undefined
  return { tenant, params: Object.fromEntries(names.map((name, i) => [name, values[i]!])) }
}

/** The request without those of the leak's parameters that the pipe can do without. */
export async function honestParams(caller: PipeCaller, request: CallRequest, leaking: string[]): Promise<Params> {
  let { params } = request
  for (const name of leaking) {
    const { [name]: _, ...fewer } = params
    if (!(await caller.call({ ...request, params: fewer }))?.chain.failure) params = fewer
  }
  return params
}
