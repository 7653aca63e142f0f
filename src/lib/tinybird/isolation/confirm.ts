import { escapeRegExp } from '../../text/regexp.ts'
import { locate } from '../datafile/source.ts'
import type { Pipe } from '../datafile/types.ts'
import { renderChain, renderNode, type Link, type Params } from '../endpoint/chain.ts'
import type { Location, Range } from '../../finding.ts'
import { outputOf } from '../project/resources.ts'
import { lex } from '../sql/lex.ts'
import type { RenderFailure } from '../template/types.ts'
import { CannotFollow } from './cause.ts'
import { Placeholders, withoutPlaceholders, type Placeholder } from './placeholders.ts'
import type { AuditContext } from './prove.ts'
import { analyse } from './sql/analyse.ts'
import { copyOf, unknownRead, unknownRelation, type Read, type Relation } from './sql/relation.ts'
import { syntaxProblem } from './syntax.ts'
import { checkStandsAlone } from './template/placement.ts'

/** A read that a real request leaves unrestricted. */
export interface LeakingRead {
  table: string
  /** The fixed parameters that should have restricted it. */
  params: string[]
  pipe: string
  node: string
  /** The node's SQL for the request, and where the read is in it. */
  sql: string
  range: Range
  /** The read, in the template. */
  location: Location
  /** A branch with the fixed parameter in it that the request went around. */
  skipped?: Location
}

const PICKS_A_NAME = /^\{\{\s*(column|columns|symbol|table|TABLE)\s*\(/

type PrintedTag = Link['trace']['values'][number]

/** A request, and the placeholders for its SQL. */
interface Trial {
  context: AuditContext
  sent: Params
  placeholders: Placeholders
}

/** What a tag printed, with placeholders for fixed values and for names that the caller picked. The length stays. */
function withPlaceholders(printed: string, source: string, { parameters }: PrintedTag, trial: Trial): string {
  const { fixed } = trial.context
  const write = (placeholder: Placeholder, { length }: string) => trial.placeholders.write(placeholder).padEnd(length)
  let text = PICKS_A_NAME.test(source) && parameters.length > 0 ? write({ kind: 'name' }, printed) : printed
  for (const [param, value] of fixed) {
    const quotedOrBare = new RegExp(`(?<![\\w'])(?:'${value}'|${value})(?![\\w'])`, 'g')
    text = text.replace(quotedOrBare, (found) => write({ kind: 'fixed', param }, found))
  }
  const isPartOfText = [...fixed.values()].some((value) => text.includes(value))
  const isCallersValue = parameters.some((name) => printed === `'${String(trial.sent[name])}'`)
  const isChanged = text === printed && !isCallersValue && parameters.some((name) => fixed.has(name))
  // sql_and() prints whole conditions, which are read as they are.
  return (isPartOfText || isChanged) && !source.includes('sql_and') ? write({ kind: 'derived' }, printed) : text
}

function sqlWithPlaceholders({ trace, parsed, node }: Link, trial: Trial): string {
  let sql = withoutPlaceholders(parsed!.sql)
  for (const value of trace.values) {
    const { from, to } = value.sql
    const source = node.sql.slice(value.tag.from, value.tag.to)
    sql = sql.slice(0, from) + withPlaceholders(sql.slice(from, to), source, value, trial) + sql.slice(to)
  }
  return sql
}

/** Where a range of the rendered SQL is in the template. */
function locateRendered({ node, trace }: Link, { from, to }: Range): Location {
  const text = trace.texts.find(({ sql }) => sql.from <= from && from < sql.to)
  if (!text) return node.location
  const shift = text.source.from - text.sql.from
  return locate(node.map, { from: from + shift, to: to + shift })
}

/** The last branch that would have printed one of the parameters, where the node printed none. */
function skippedBranch({ node, trace }: Link, params: string[]): Location | undefined {
  if (trace.values.some(({ parameters }) => parameters.some((name) => params.includes(name)))) return undefined
  const printsParam = new RegExp(`\\{\\{[^}]*\\b(${params.map(escapeRegExp).join('|')})\\b`)
  const branch = trace.branches.findLast(
    ({ taken, body }) => !taken && printsParam.test(node.sql.slice(body.from, body.to)),
  )
  return branch && locate(node.map, branch.tag)
}

function describe({ table, params, range, origins }: Read, links: Link[]): LeakingRead {
  const link = links.find(({ node }) => node === origins![0]!.node)!
  const { from, to } = range!
  return {
    table,
    params,
    pipe: link.pipe.name,
    node: link.node.name,
    sql: link.parsed!.sql,
    range: { from, to },
    location: locateRendered(link, { from, to }),
    skipped: skippedBranch(link, params),
  }
}

/** `upstream` has the relations of the nodes before this one. */
function analyseLeniently(link: Link, upstream: Map<unknown, Relation>, trial: Trial): Relation {
  const { context, placeholders } = trial
  const sql = sqlWithPlaceholders(link, trial)
  const origins = [{ node: link.node, sql, placeholders }]
  const readOutside = (name: string, range: Range) => context.tenancy.read(name, { range, origins }, true)
  function read(name: string, range: Range) {
    const target = context.resources.resolve(name, link)
    if (target?.kind !== 'node') return target && readOutside(name, range)
    return copyOf(upstream.get(target.pipe.nodes[target.index]) ?? unknownRelation())
  }
  const isFromTag = (at: number) => link.trace.values.some(({ sql: { from, to } }) => from <= at && at < to)
  try {
    // The request is known, so what a comment holds stays in it.
    for (const token of lex(sql)) if (token.type !== 'comment') checkStandsAlone(token, placeholders)
    const params = [...context.fixed.keys()]
    return analyse(sql, { isLenient: true, params, placeholders, read, readOutside, isFromTag })
  } catch (error) {
    if (!(error instanceof CannotFollow)) throw error
    return unknownRelation(unknownRead(error.cause))
  }
}

/** Renders one request with the real engine. It leaks only if a read stays open in the lenient mode. */
export function tryRequest(
  context: AuditContext,
  pipe: Pipe,
  sent: Params,
): { leak?: LeakingRead; failure?: RenderFailure; invalid?: string } {
  const { resources, fixed } = context
  const params = { ...sent, ...Object.fromEntries(fixed) }
  const { links, failure } = renderChain(resources, outputOf(pipe), (node) =>
    renderNode(node, params, { secrets: resources.secrets }),
  )
  if (failure) return { failure: links.map(({ trace }) => trace).find((trace) => !trace.ok) }
  for (const { node, parsed } of links) {
    const problem = syntaxProblem(parsed!.sql, parsed)
    if (problem) return { invalid: `${node.name} has ${problem}.` }
  }

  const trial = { context, sent, placeholders: new Placeholders() }
  const relations = new Map<unknown, Relation>()
  for (const link of links) relations.set(link.node, analyseLeniently(link, relations, trial))
  const open = relations.get(links.at(-1)?.node)?.openReads.find(({ cause }) => !cause)
  return { leak: open && describe(open, links) }
}
