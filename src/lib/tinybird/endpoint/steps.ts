// The steps of a call's trace that come after authorization.
import { error, info, warning, type Finding } from '../../finding.ts'
import { check } from '../../jwt/checks/check.ts'
import type { Check } from '../../jwt/verify/types.ts'
import { closest, listOf, show } from '../../text/wording.ts'
import { untemplatedTag } from '../lint/placement.ts'
import { refusedByForward } from '../project/forward.ts'
import type { Resources } from '../project/resources.ts'
import type { Identity } from './authorize.ts'
import type { Chain, Link, Params } from './chain.ts'
import type { Filters } from './compose.ts'

const statusWith = (findings: Finding[]) => (findings.length > 0 ? 'unknown' : 'passed')

export function rateLimitSteps({ rateLimit }: Identity): Check[] {
  return rateLimit ? [check('Rate limit', rateLimit, 'depends on your traffic', [], 'skipped')] : []
}

function overridden(name: string, sent: unknown): Finding {
  return info('parameter-overridden', `The request's ${name}, ${show(sent)}, is ignored: the token's value is used.`)
}

function unread(name: string, read: string[]): Finding {
  const meant = closest(name, read)
  const message = `The token fixes ${name}, but no pipe of this request reads it, so it restricts nothing.`
  return warning('fixed-param-unread', message, meant && `The pipe reads ${meant}, which the caller can choose.`)
}

/** `parameters` gives the names that the pipe reads. */
export function fixedSteps(fixed: Params, sent: Params, parameters: () => string[]): Check[] {
  const names = Object.keys(fixed)
  if (names.length === 0) return []
  const read = parameters()
  const differs = (name: string) => Object.hasOwn(sent, name) && show(sent[name]) !== show(fixed[name])
  const findings = [
    ...names.filter((name) => !read.includes(name)).map((name) => unread(name, read)),
    ...names.filter(differs).map((name) => overridden(name, sent[name])),
  ]
  const values = names.map((name) => `${name} = ${show(fixed[name])}`).join(', ')
  return [check('Fixed', values, 'set by the token; the caller cannot change them', findings)]
}

function missingMarkers(links: Link[]): Finding[] {
  const findings = links.flatMap(({ node }) => (node.templated ? [] : untemplatedTag(node)))
  return findings.map((finding) => ({ ...finding, severity: 'warning' }))
}

function unknownTables(links: Link[], resources: Resources): Finding[] {
  const unresolved = links.flatMap(({ reads }) => reads).filter(({ target }) => !target)
  const names = [...new Set(unresolved.map(({ reference }) => reference.name))]
  if (names.length === 0 || resources.datasources.size === 0) return []
  return [
    warning('table-unknown', `${listOf(names)}: not in this project. Tinybird fails unless the workspace has it.`),
  ]
}

export function parametersStep({ links, failure }: Chain, resources: Resources): Check {
  const pipes = [...new Set(links.toReversed().map(({ pipe }) => pipe.name))]
  const findings = [
    ...(failure ? [(failure.isUnknown ? warning : error)('render-failed', failure.cause)] : []),
    ...missingMarkers(links),
    ...unknownTables(links, resources),
  ]
  const route = `are passed to ${pipes.join(', then ')}`
  return check('Parameters', route, 'every pipe gets the same ones', findings, statusWith(findings))
}

function sourceFilterStep(links: Link[], name: string, filter: string): Check {
  const readsOf = ({ reads }: Link) => reads.filter((read) => !read.link && read.name === name)
  const readers = links.filter((link) => readsOf(link).length > 0)
  if (readers.length === 0) return check('Filter', `${name}: ${filter}`, 'not read by this request', [], 'skipped')
  const hasFinal = readers.flatMap(readsOf).some(({ reference }) => reference.source?.final)
  const message = `Tinybird does not support a filter on ${name} where it is read with FINAL.`
  const findings = hasFinal ? [warning('filter-with-final', message)] : []
  const places = new Set(readers.map(({ pipe, node }) => `${pipe.name}.${node.name}`))
  return check('Filter', `${name}: ${filter}`, `applies in ${listOf([...places])}`, findings, statusWith(findings))
}

export function filterSteps({ links }: Chain, { datasources, pipes }: Filters): Check[] {
  const onPipes = [...pipes].filter(([name]) => links.some(({ pipe }) => pipe.name === name))
  return [
    ...[...datasources].map(([name, filter]) => sourceFilterStep(links, name, filter)),
    ...onPipes.map(([name, filter]) => check('Filter', `${name}: ${filter}`, "applies to the pipe's result")),
  ]
}

export function staticFilterSteps({ forward }: Resources, { scopes, report }: Identity): Check[] {
  const isStatic = !report || report.kind === 'tinybird_static'
  if (!forward || !isStatic || !scopes?.some(({ filter }) => filter)) return []
  const message = refusedByForward("a static token's scope with a filter", forward)
  const finding = warning('forward-refuses', message, 'Put the filter in a JWT.')
  return [check('Filter', 'on a static token', 'a JWT', [finding], 'unknown')]
}
