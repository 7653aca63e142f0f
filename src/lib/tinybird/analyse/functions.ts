import { closest } from '../../text/wording.ts'
import { isFailure, type Select } from './query.ts'

/** "Function with name `cuont` does not exist", or "Unknown aggregate function summ". */
const UNKNOWN_FUNCTION = /[Ff]unction with name [`'](\w+)[`'] does not exist|^Unknown (?:aggregate )?function (\w+)/
/** Endings that any aggregate function takes. ClickHouse lists only the plain names. */
const COMBINATORS = [
  'If',
  'Array',
  'Distinct',
  'OrNull',
  'State',
  'SimpleState',
  'Merge',
  'MergeIf',
  'MergeState',
  'StateIf',
]

export function unknownFunctionIn(message: string): string | undefined {
  const [, inQuery, inSchema] = UNKNOWN_FUNCTION.exec(message) ?? []
  return inQuery ?? inSchema
}

/** The name with each pair of neighbouring letters swapped. */
const swapsOf = (name: string) =>
  [...name.slice(1)].map((letter, i) => name.slice(0, i) + letter + name[i] + name.slice(i + 2))

/** The function that `name` misspells. A name that is like no other may be one that only Tinybird has. */
export async function functionMeantBy(name: string, select: Select): Promise<string | undefined> {
  const answer = await select('SELECT groupArray(name), groupArrayIf(name, is_aggregate) FROM system.functions')
  if (isFailure(answer)) return undefined
  const [all = [], aggregates = []] = answer.rows[0]!.map((json) => JSON.parse(json) as string[])
  const combined = aggregates.flatMap((aggregate) => COMBINATORS.map((ending) => aggregate + ending))
  const known = [...all, ...combined]
  return swapsOf(name).find((swapped) => known.includes(swapped)) ?? closest(name, known)
}
