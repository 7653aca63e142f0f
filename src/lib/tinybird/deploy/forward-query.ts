/* FORWARD_QUERY is a SELECT list that Tinybird runs on the deployed table to fill the new one. */
import { error, warning, type Finding } from '../../finding.ts'
import { listOf } from '../../text/wording.ts'
import { isFailure, selectNoRows, type Select } from '../analyse/query.ts'
import { plainMessage } from '../analyse/failures.ts'
import type { Column, Datasource } from '../datafile/types.ts'
import { isNullable } from '../sql/column-type.ts'
import { KEYWORDS } from '../sql/keywords.ts'
import { quoteName, quoteString } from '../sql/lex.ts'
import { parseStatement } from '../sql/query.ts'
import { isSameType } from './same-sql.ts'
import { columnNamed } from './schema-changes.ts'

function nameInSql(name: string): string {
  const isPlain = /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.includes(name.toUpperCase())
  return isPlain ? name : quoteName(name)
}

function selectedFor(column: Column, earlier: Column | undefined): string {
  const name = nameInSql(column.name)
  const type = quoteString(column.type)
  if (!earlier) {
    const given = /^DEFAULT\s+(.+)/is.exec(column.default ?? '')?.[1]
    return given ? `CAST(${given}, ${type}) AS ${name}` : `defaultValueOfTypeName(${type}) AS ${name}`
  }
  if (isSameType(earlier.type, column.type)) return name
  // CAST fails on a NULL where the new type has none.
  const losesNull = isNullable(earlier.type) && !isNullable(column.type)
  return `${losesNull ? 'accurateCastOrDefault' : 'CAST'}(${name}, ${type}) AS ${name}`
}

export function suggestForwardQuery(before: Datasource, after: Datasource): string {
  const selected = after.columns.map((column) => selectedFor(column, columnNamed(before, column.name)))
  return `SELECT ${selected.join(', ')}`
}

async function checkTypes(select: Select, statement: string, given: Column[], after: Datasource): Promise<Finding[]> {
  const findings: Finding[] = []
  for (const { name, type } of given) {
    const wanted = columnNamed(after, name)?.type
    if (wanted === undefined || isSameType(wanted, type)) continue
    const cast = `CAST(${quoteName(name)}, ${quoteString(wanted)})`
    const answer = await select(selectNoRows(statement, cast))
    const both = `The FORWARD_QUERY of ${after.name} gives ${name} as ${type}, and the schema has ${wanted}.`
    if (isFailure(answer)) {
      findings.push(error('forward-query-mismatch', `${both} ClickHouse can't convert one to the other.`))
    } else if (answer.columns[0]?.type !== type) {
      const message = `${both} Tinybird's docs don't say whether it converts the values.`
      findings.push(warning('deploy-unknown', message, `Wrap it in CAST(…, ${quoteString(wanted)}).`))
    }
  }
  return findings
}

/** Does the query run on the old schema, and give the new one? `select` has the old tables. It sees no real rows. */
export async function checkForwardQuery(select: Select, query: string, after: Datasource): Promise<Finding[]> {
  const subject = `The FORWARD_QUERY of ${after.name}`
  const { query: parsed, end } = parseStatement(query)
  const hasOwnSource = parsed.parts.some((part) => part.kind === 'query' || part.clauses.FROM || part.clauses.WHERE)
  if (hasOwnSource) {
    const message = `${subject} has a FROM or WHERE clause, which Tinybird doesn't support there.`
    return [error('forward-query-invalid', message, 'Keep only the SELECT list.')]
  }

  const statement = `${query.slice(0, end)}\nFROM ${quoteName(after.name)}`
  const answer = await select(selectNoRows(statement))
  if (isFailure(answer)) {
    const message = `${subject} fails on the old schema. ${plainMessage(answer)}`
    return [error('forward-query-invalid', message, 'It reads the deployed table, so use the old names and types.')]
  }

  const given = answer.columns.map(({ name }) => name)
  const missing = after.columns.map(({ name }) => name).filter((name) => !given.includes(name))
  const extra = given.filter((name) => !columnNamed(after, name))
  const findings = await checkTypes(select, statement, answer.columns, after)
  if (missing.length > 0) {
    const message = `${subject} doesn't give ${listOf(missing)}.`
    findings.push(error('forward-query-incomplete', message, 'Select every column of the new schema, by its name.'))
  }
  if (extra.length > 0) {
    const message = `${subject} gives ${listOf(extra)}, which the new schema doesn't have.`
    findings.push(error('forward-query-mismatch', message, 'Select only the columns of the new schema.'))
  }
  return findings
}
