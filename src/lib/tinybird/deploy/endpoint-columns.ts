/* Whether an endpoint still answers the same requests with the same columns. */
import { warning, type Finding } from '../../finding.ts'
import { listOf } from '../../text/wording.ts'
import { analyseChain, type Select } from '../analyse/query.ts'
import { compose } from '../endpoint/compose.ts'
import type { Resources } from '../project/resources.ts'
import type { RenderedRequest } from '../requests/render.ts'
import { parseStatement } from '../sql/query.ts'
import { resultColumns, UNKNOWN_COLUMNS, type ResultColumns } from '../sql/result-columns.ts'
import { isSameType } from './same-sql.ts'

/** From ClickHouse if it can analyse the request, and otherwise from the SQL's text. */
export async function columnsOf(resources: Resources, { chain }: RenderedRequest, select?: Select) {
  const analysis = select && (await analyseChain(resources, chain.links, select))
  if (analysis && 'columns' in analysis) return { columns: analysis.columns, isComplete: true, isExact: true }
  const { query } = parseStatement(compose(chain.links).sql)
  const result = resultColumns(query, (name) => {
    const columns = resources.table(name)?.columns ?? []
    return columns.length > 0 ? { columns, isComplete: true } : UNKNOWN_COLUMNS
  })
  return { ...result, isExact: false }
}

/** `isExact` says that ClickHouse gave them, so that even an expression with no alias is among them. */
export type Response = ResultColumns & { isExact: boolean }

/** A caller can't tell LowCardinality(String) from String. */
const asReturned = (type: string) => type.replace(/^LowCardinality\((.*)\)$/s, '$1')

/** Each pair holds the answers of the two revisions to one request. */
export function compareColumns(endpoint: string, pairs: [before: Response, after: Response][]): Finding[] {
  const removed = new Set<string>()
  const unseen = new Set<string>()
  const retyped = new Set<string>()
  for (const [before, after] of pairs) {
    const isSure = after.isExact || (after.isComplete && !before.isExact)
    for (const { name, type } of before.columns) {
      const now = after.columns.find((column) => column.name === name)
      if (!now) (isSure ? removed : unseen).add(name)
      if (!type || !now?.type || isSameType(asReturned(type), asReturned(now.type))) continue
      retyped.add(`${name} as ${now.type} instead of ${type}`)
    }
  }

  const findings: Finding[] = []
  if (removed.size > 0) {
    findings.push(warning('column-removed', `${endpoint} no longer returns ${listOf([...removed])}.`))
  }
  if (retyped.size > 0) {
    findings.push(warning('column-type-changed', `${endpoint} now returns ${listOf([...retyped])}.`))
  }
  if (unseen.size > 0) {
    findings.push(warning('deploy-unknown', `It's unknown whether ${endpoint} still returns ${listOf([...unseen])}.`))
  }
  return findings
}
