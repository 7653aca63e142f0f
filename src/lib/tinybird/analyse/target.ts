/* Compares what a materialized or copy pipe selects with the data source that it writes. Columns go by name. */
import { error, warning, type Finding } from '../../finding.ts'
import { listOf } from '../../text/wording.ts'
import { at } from '../datafile/source.ts'
import type { Datasource } from '../datafile/types.ts'
import type { Link } from '../endpoint/chain.ts'
import { refusedByForward, type Forward } from '../project/forward.ts'
import type { Resources } from '../project/resources.ts'
import { typeName } from '../sql/column-type.ts'
import { quoteName, quoteString } from '../sql/lex.ts'
import { isTypeFailure } from './failures.ts'
import { placeOfColumn } from './places.ts'
import { isFailure, withoutRows, type Columns, type Select } from './query.ts'

interface Conversion {
  name: string
  from: string
  to: string
}

const PARSED_FROM_TEXT = /^(U?Int|Float|Decimal|Array|Map|Tuple|AggregateFunction)/

/** `a.b` is a member of the Nested column `a`. */
const fills = (selected: string, stored: string) => selected === stored || selected.startsWith(`${stored}.`)
const withoutSpaces = (type: string) => type.replace(/\s/g, '')

function conversionsOf(given: Columns, target: Datasource): Conversion[] {
  return given.flatMap(({ name, type: from }) => {
    const to = target.columns.find((column) => column.name === name)?.type
    return to && withoutSpaces(to) !== withoutSpaces(from) ? { name, from, to } : []
  })
}

async function impossibleAmong(conversions: Conversion[], links: Link[], select: Select): Promise<Conversion[]> {
  const cast = (some: Conversion[]) =>
    select(withoutRows(links, some.map(({ name, to }) => `CAST(${quoteName(name)}, ${quoteString(to)})`).join()))
  if (conversions.length === 0 || !isFailure(await cast(conversions))) return []
  const impossible: Conversion[] = []
  for (const conversion of conversions) {
    const answer = await cast([conversion])
    if (isFailure(answer) && isTypeFailure(answer)) impossible.push(conversion)
  }
  return impossible
}

function conversionFinding({ name, from, to }: Conversion, isImpossible: boolean, target: string): Finding | undefined {
  const both = `${name} is ${from} here and ${to} in ${target}`
  if (isImpossible) return error('target-column-type', `${both}, and ClickHouse can't convert it.`)
  if (typeName(from) !== 'String' || !PARSED_FROM_TEXT.test(typeName(to))) return undefined
  return warning('target-column-type', `${both}. The insert fails on any text that isn't a valid ${typeName(to)}.`)
}

function missingColumns(names: string[], target: string, refusing: Forward | undefined): Finding {
  const message = `The pipe doesn't select ${listOf(names)}, which ${target} has with no DEFAULT.`
  if (!refusing || refusing.isDoubtful)
    return warning(
      'target-column-missing',
      message,
      'ClickHouse writes empty values there; Tinybird may refuse the pipe.',
    )
  const refusal = refusedByForward('a view that lacks a column of its target', refusing)
  return error('target-column-missing', message, `Select a value for each, or remove it from ${target}. ${refusal}`)
}

export async function checkTarget(
  { resources, select }: { resources: Resources; select: Select },
  { columns: given, links }: { columns: Columns; links: Link[] },
  target: Datasource,
): Promise<Finding[]> {
  const output = links.at(-1)!
  const conversions = conversionsOf(given, target)
  const impossible = await impossibleAmong(conversions, links, select)

  function findingOf(name: string): Finding | undefined {
    if (!target.columns.some((column) => fills(name, column.name)))
      return error(
        'target-column-extra',
        `${target.name} has no column ${name}.`,
        'Add it there, or rename or drop it here.',
      )
    const conversion = conversions.find((each) => each.name === name)
    return conversion && conversionFinding(conversion, impossible.includes(conversion), target.name)
  }

  const findings = given.flatMap(({ name }) => {
    const finding = findingOf(name)
    return finding ? at(placeOfColumn(output, name), finding) : []
  })
  const missing = target.columns.filter(
    (column) => !column.default && !given.some(({ name }) => fills(name, column.name)),
  )
  if (missing.length === 0) return findings
  const refusing = output.pipe.type === 'materialized' ? resources.forward : undefined
  const names = missing.map(({ name }) => name)
  return [...findings, at(output.node.location, missingColumns(names, target.name, refusing))]
}
