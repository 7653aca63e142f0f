import { joinLines, linesOf, startOf } from '../datafile/source.ts'
import type { Pipe, PipeNode } from '../datafile/types.ts'
import { rowFiltersOf } from '../endpoint/authorize.ts'
import { plainRenderer } from '../endpoint/call.ts'
import { renderChain, type Chain, type Failure, type Link, type Params } from '../endpoint/chain.ts'
import { compose, type Filters } from '../endpoint/compose.ts'
import { withProjectNames } from '../endpoint/versions.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import { lexWithoutComments, quoteName, valueOf } from '../sql/lex.ts'
import { selectsIn } from '../sql/select.ts'
import { isAdmin, requireDatasource, requirePipe } from './access.ts'
import { Refusal } from './api.ts'
import type { Caller } from './tokens.ts'

const FILE = 'q'
/** These take a table's name as a value, where no scope would be asked for and no filter applied. */
const READS_BY_NAME = /^(joinGet\w*|(global|not|null)+In\w*|inIgnoreSet|view\w*)$/i

function nodeOf(name: string, text: string): PipeNode {
  const templated = text.trimStart().startsWith('%')
  const { text: sql, map } = joinLines(linesOf(FILE, templated ? text.replace('%', ' ') : text), () => 0)
  return { name, sql, templated, location: startOf(FILE), map, reads: [] }
}

/** A pipe of the caller's own SQL. With `pipeline`, `_` stands for that pipe. */
function pipeOf(sql: string, pipeline?: string): Pipe {
  const before = pipeline ? [nodeOf('_', `SELECT * FROM ${quoteName(pipeline)}`)] : []
  const nodes = [...before, nodeOf('query', sql)]
  return { name: '', path: FILE, location: startOf(FILE), tokens: [], settings: [], nodes, outputIndex: before.length }
}

/** Whether every table that a node reads is among its `reads`. */
function readsOnlyByName({ parsed }: Link): boolean {
  if (!parsed || parsed.problems.length > 0) return false
  const sources = selectsIn(parsed.query).flatMap((select) => select.sources)
  if (sources.some(({ name, group, database }) => database !== undefined || (name && group && name.word !== 'NUMBERS')))
    return false
  const tokens = lexWithoutComments(parsed.sql)
  return !tokens.some((token, i) => {
    const next = tokens[i + 1]?.text
    return (next === '(' && READS_BY_NAME.test(valueOf(token))) || (next === '.' && valueOf(token) === 'project')
  })
}

/** Throws unless the caller may read all that the links read. Gives what its scopes fix and filter. */
function authorize(resources: Resources, caller: Caller, links: Link[]): { fixedParams: Params; filters: Filters } {
  if (!links.every(readsOnlyByName))
    throw new Refusal(403, "This token can only run a SELECT that reads by plain names, and this SQL isn't one.", {
      fix: 'Leave out table functions, database names and joinGet(), or use the admin token.',
    })
  const reads = links.flatMap((link) => link.reads)
  for (const { name } of reads.filter(({ link }) => !link)) requireDatasource(resources, caller, name, 'READ')

  const fixedParams: Params = {}
  const pipes = reads.flatMap(({ link }) => (link && !links.includes(link) ? link.pipe : []))
  for (const pipe of pipes) {
    for (const [key, value] of Object.entries(requirePipe(resources, caller, pipe.name).fixedParams)) {
      if (Object.hasOwn(fixedParams, key) && JSON.stringify(fixedParams[key]) !== JSON.stringify(value))
        throw new Refusal(403, `The token fixes ${key} to different values for the pipes that this SQL reads.`)
      fixedParams[key] = value
    }
  }
  return { fixedParams, filters: rowFiltersOf(withProjectNames(resources, caller).scopes!) }
}

/** The word after FORMAT, which `compose` leaves out. */
function formatOf({ links }: Chain): string | undefined {
  const { sql, end } = links.at(-1)!.parsed!
  const [keyword, name] = lexWithoutComments(sql.slice(end))
  return keyword?.word === 'FORMAT' && name ? valueOf(name) : undefined
}

/** The statement for SQL that a caller sent. It may read pipes and data sources, as far as the token allows. */
export function adHocQuery(
  resources: Resources,
  caller: Caller,
  text: string,
  params: Params,
  pipeline?: string,
): { sql: string; format?: string } | { failure: Failure } {
  const pipe = pipeOf(text, pipeline)
  const render = plainRenderer(resources)
  // The caller's own SQL is rendered once, so that what was authorized is what runs.
  const own = new Map(pipe.nodes.map((node) => [node, render(params)(node)]))
  const chainWith = (values: Params) =>
    renderChain(resources, outputOf(pipe), (node) => own.get(node) ?? render(values)(node))

  const ownFailure = own.get(pipe.nodes.at(-1)!)!.failure
  if (ownFailure) return { failure: ownFailure }
  const asSent = chainWith(params)
  const ownLinks = asSent.links.filter((link) => link.pipe === pipe)
  const grant = isAdmin(caller) ? undefined : authorize(resources, caller, ownLinks)
  const chain = grant ? chainWith({ ...params, ...grant.fixedParams }) : asSent
  if (chain.failure) return { failure: chain.failure }
  return { sql: compose(chain.links, grant?.filters).sql, format: formatOf(chain) }
}
