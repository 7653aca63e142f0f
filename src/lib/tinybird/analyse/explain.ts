import { error, warning, type Finding } from '../../finding.ts'
import { at, locate } from '../datafile/source.ts'
import type { Link } from '../endpoint/chain.ts'
import type { QueryFailure } from '../run/types.ts'
import { expressionsOf, selectsIn } from '../sql/select.ts'
import {
  errorFor,
  isAboutValue,
  isBeyondUs,
  lacksTable,
  notChecked,
  plainMessage,
  unsetVariableIn,
} from './failures.ts'
import { functionMeantBy, unknownFunctionIn } from './functions.ts'
import { misusedAlias } from './hidden-columns.ts'
import { placeOfFailure, sourceOf, tokenOfSyntaxError } from './places.ts'
import { isFailure, withoutRows, type Fault, type Select } from './query.ts'
import type { Suspect } from './suspects.ts'

const KEYWORD_FIX =
  "To let the caller pick a keyword, write each one out: {% if order == 'asc' %} ASC {% else %} DESC {% end %}."

/** A tag that prints a literal or a name can't mend these, whatever its value. */
const isAboutForm = ({ code }: QueryFailure) => code === 'SYNTAX_ERROR' || code === 'INVALID_LIMIT_EXPRESSION'

/** The tag at fault, where quotes stand in a place that takes none. */
function misplacedTag(link: Link, failure: QueryFailure, suspects: Suspect[]): Finding | undefined {
  if (!isAboutForm(failure)) return undefined
  const isSyntax = failure.code === 'SYNTAX_ERROR'
  const start = isSyntax ? tokenOfSyntaxError(link, failure)?.from : suspects[0]?.sql.from
  const printed = link.trace.values.find(({ sql }) => sql.from === start)
  if (!printed || !/['`]/.test(link.parsed!.sql[printed.sql.from] ?? '')) return undefined
  const tag = link.node.sql.slice(printed.tag.from, printed.tag.to).replace(/\s+/g, ' ')
  const message = `${tag} prints its value in quotes, which isn't valid SQL here, so every value fails.`
  const fix = isSyntax ? KEYWORD_FIX : 'Print a number, with Int32() for example.'
  return at(locate(link.node.map, printed.tag), error('sql-invalid', message, fix))
}

/** ClickHouse runs such a subquery even for LIMIT 0. */
const hasSubqueryAsValue = ({ parsed }: Link) =>
  selectsIn(parsed!.query).some((select) => expressionsOf(select).nodes.some(({ kind }) => kind === 'subquery'))

function placedError(link: Link, failure: QueryFailure): Finding {
  const alias = misusedAlias(link, failure)
  if (!alias) return at(placeOfFailure(link, failure), errorFor(failure))
  const { name, use, hidesColumn } = alias
  const fix = hidesColumn
    ? `Here ${name} means the alias, which hides the column. Give the alias another name.`
    : undefined
  return at(sourceOf(link, use), errorFor(failure, fix))
}

/** An error where the SQL is at fault. Where the failure may be ours, a note that the place wasn't checked. */
export async function explain({ failure, links }: Fault, suspects: Suspect[], select: Select): Promise<Finding> {
  const link = links.at(-1)!
  const place = placeOfFailure(link, failure)
  const message = plainMessage(failure)

  const unset = failure.code === 'SYNTAX_ERROR' && unsetVariableIn(link.parsed!.sql)
  if (unset) return notChecked(place, unset)
  if (lacksTable(failure))
    return notChecked(place, `it reads a table that isn't in the project, or that couldn't be built here. ${message}`)
  const unknown = unknownFunctionIn(failure.error)
  const meant = unknown && (await functionMeantBy(unknown, select))
  if (meant)
    return at(place, error('sql-function-unknown', `There is no function ${unknown}.`, `Did you mean ${meant}?`))
  if (isBeyondUs(failure)) return notChecked(place, message)
  if (isAboutValue(failure) && !suspects[0] && links.some(hasSubqueryAsValue))
    return notChecked(place, `a subquery may fail only because it finds no rows here. ${message}`)

  const failsForEveryValue = isAboutForm(failure) && suspects.every(({ kind }) => kind !== 'raw')
  if (suspects[0] && !failsForEveryValue)
    return notChecked(place, `ClickHouse refused every value that we tried for ${suspects[0].name}. ${message}`)
  const finding = misplacedTag(link, failure, suspects) ?? placedError(link, failure)
  if (isFailure(await select(`${withoutRows(links)} SETTINGS enable_analyzer = 0`))) return finding
  const caveat = "ClickHouse's older analyzer accepts it, so it may run in Tinybird."
  return { ...finding, ...warning('sql-analyzer', `${finding.message} ${caveat}`) }
}
