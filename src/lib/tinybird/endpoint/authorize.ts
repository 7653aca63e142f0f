import { error, info, isError, warning, type Finding } from '../../finding.ts'
import type { SecretEncoding } from '../../jwt/keys/types.ts'
import { parseExactObject } from '../../text/exact-json.ts'
import { closest, listOf, show } from '../../text/wording.ts'
import { scopeAdvice } from '../token/missing-scope.ts'
import { describeRateLimit, isResourceId, JWT_SCOPE_TYPES, READ_ALL, scopesOf, type Scope } from '../token/scopes.ts'
import { check } from '../../jwt/checks/check.ts'
import type { Check, Judgement } from '../../jwt/verify/types.ts'
import type { Params } from './chain.ts'
import { NO_FILTERS, type Filters } from './compose.ts'
import { readScopes } from './static-scopes.ts'

export interface Credentials {
  /** The admin token, in any form that the Key box takes. */
  keys?: string | string[]
  /** Default `text`. */
  secretEncoding?: SecretEncoding
  /** Default: the present. */
  now?: Date
  /** A JWT or a static token. Without it and without `scopes`, the call is a plain preview. */
  token?: string
  /** A static token's scopes, one a line. Only Tinybird's server knows them. */
  scopes?: string
}

/** Who is calling. */
export interface Identity {
  steps: Check[]
  /** Undefined where there is no token, or its scopes are not known. */
  scopes?: Scope[]
  rateLimit?: string
  /** Undefined where no token was found. */
  report?: Judgement
}

export interface Grant {
  steps: Check[]
  fixedParams: Params
  filters: Filters
}

const STEP_NAMES: Record<string, string> = { Signature: 'Signature', exp: 'Expiry' }

function staticIdentity(typed: string | undefined): Identity {
  const note = info(
    'token-opaque',
    "Only Tinybird's server knows whether a static token is valid, and its scopes.",
    typed ? '' : 'List them under Scopes to check this request against them.',
  )
  const { scopes, findings } = readScopes(typed ?? '')
  const steps = [check('Token', 'static', 'a live token', [note, ...findings], 'unknown')]
  return { steps, scopes: typed ? scopes : undefined }
}

function invalidTokenStep(report: Judgement | undefined): Check {
  const message = report ? `This is a ${report.label}, not a Tinybird token.` : 'This is not a Tinybird token.'
  const problem = report?.findings.find(isError) ?? error('token-invalid', message)
  return check('Token', report?.label ?? 'unreadable', 'a Tinybird token', [problem])
}

/** Another issuer's JWT that is refused. */
function foreignJwtStep({ label, findings }: Judgement): Check {
  const message = `This is a ${label}, not a Tinybird JWT. ${findings.find(isError)?.message}`
  return check('Token', label, 'a Tinybird token', [error('token-invalid', message)])
}

/** The signature and the expiry are always shown, and any other check only if it has a problem. */
function jwtSteps(report: Judgement, ofKeys: Finding[]): Check[] {
  const keyProblems = report.signature === 'valid' ? [] : ofKeys.filter(({ code }) => code === 'key-unreadable')
  const hasProblem = ({ status, findings }: Check) =>
    status === 'failed' || findings.some(({ severity }) => severity === 'warning')
  return report.checks
    .filter((step) => step.name in STEP_NAMES || hasProblem(step))
    .map((step) => ({
      ...step,
      name: STEP_NAMES[step.name] ?? step.name,
      findings: step.name === 'Signature' ? [...step.findings, ...keyProblems] : step.findings,
    }))
}

/** Who is calling, before any pipe is looked at. `inspected` is what was found in the token's text, if there is any. */
export function identityOf(
  inspected: { tokens: Judgement[]; findings: Finding[] } | undefined,
  scopes?: string,
): Identity {
  const typed = scopes?.trim() || undefined
  if (!inspected && typed) return staticIdentity(typed)
  if (!inspected) return { steps: [check('Token', 'none, so no scope is checked', '', [], 'skipped')] }

  const { tokens, findings } = inspected
  const report = tokens.find(({ kind }) => kind.startsWith('tinybird')) ?? tokens[0]
  const isRejected = report?.verdict === 'rejected'
  if (report?.kind === 'tinybird_static' && !isRejected) return { ...staticIdentity(typed), report }
  // Only opaque tokens, such as API keys, have a check of that name.
  const isOpaque = report?.checks.some(({ name }) => name === 'Validity')
  if (!report || isOpaque) return { steps: [invalidTokenStep(report)], report }

  const isForeign = report.kind !== 'tinybird_jwt' && isRejected
  const claims = parseExactObject(report.payloadText) ?? {}
  return {
    steps: [...(isForeign ? [foreignJwtStep(report)] : []), ...jwtSteps(report, findings)],
    scopes: scopesOf(claims).filter(({ type }) => JWT_SCOPE_TYPES.includes(type)),
    rateLimit: describeRateLimit(claims),
    report,
  }
}

function filtersOf(scopes: Scope[], type: string): Map<string, string> {
  const filters = new Map<string, string>()
  for (const { resource, filter } of scopes.filter((scope) => scope.type === type)) {
    if (!resource || !filter) continue
    filters.set(resource, filters.has(resource) ? `(${filters.get(resource)}) AND (${filter})` : filter)
  }
  return filters
}

/** The row filters that scopes put on what they let the caller read. */
export const rowFiltersOf = (scopes: Scope[]) => ({
  pipes: filtersOf(scopes, 'PIPES:READ'),
  datasources: filtersOf(scopes, 'DATASOURCES:READ'),
})

function staticAdvice(pipe: string): Pick<Finding, 'fix' | 'action'> {
  const inTinybird = 'Only Tinybird can change a static token: add a TOKEN line with READ to the pipe, and deploy.'
  return { fix: `${inTinybird} To try it here, add PIPES:READ:${pipe} under Scopes.` }
}

function noScope(pipe: string, readable: Scope[], { report }: Identity, parameters?: string[]): Finding {
  const names = readable.flatMap(({ resource }) => resource ?? [])
  const shown = names.length > 6 ? [...names.slice(0, 5), 'more'] : names
  const message = `The token has no PIPES:READ scope for ${pipe}. It can read ${listOf(shown) || 'no pipe'}.`
  const isJwt = report && report.kind !== 'tinybird_static'
  const { fix, action } = isJwt
    ? scopeAdvice(pipe, readable, report.signature === 'valid', parameters)
    : staticAdvice(pipe)
  const near = closest(pipe, names)
  return error('scope-missing', message, near ? `${show(near)} may be a misspelling. ${fix}` : fix, action)
}

function readAllStep(scopes: Scope[], wanted: string): Check {
  const filtered = scopes.find(({ filter }) => filter)
  if (!filtered) return check('Scope', READ_ALL, wanted)
  const message =
    `The token has ${READ_ALL} and a filter on ${filtered.resource}. ` +
    'Whether the filter still applies is not documented; the trace leaves it out.'
  return check('Scope', READ_ALL, wanted, [warning('scope-repeated', message)], 'unknown')
}

/** What can't be known offline of the scope that is taken. `named` is the scopes that name the pipe. */
function doubtsAbout(scope: Scope, named: Scope[], pipe: string): Finding[] {
  if (named.length === 0) {
    const message =
      `The scope names ${scope.resource} by id, which cannot be resolved offline. ` +
      `The trace assumes that it is ${pipe}; if not, the answer is 403.`
    return [warning('scope-resource-id', message)]
  }
  if (named.every((other) => JSON.stringify(other) === JSON.stringify(scope))) return []
  const message =
    `The token has ${named.length} different scopes for ${pipe}. ` +
    'Which one Tinybird uses is not documented; the trace takes the first.'
  return [warning('scope-repeated', message)]
}

const withoutLimits = (...steps: Check[]): Grant => ({ steps, fixedParams: {}, filters: NO_FILTERS })

/** What the caller's scopes allow on one pipe. `parameters` gives the names that the pipe reads. */
export function grantFor(identity: Identity, pipe: string, parameters?: () => string[]): Grant {
  const { scopes } = identity
  if (!scopes) return withoutLimits()
  const wanted = `PIPES:READ on ${pipe}`
  if (scopes.some(({ type }) => type.startsWith('ADMIN'))) return withoutLimits(check('Scope', 'ADMIN', wanted))
  if (scopes.some(({ type }) => type === READ_ALL)) return withoutLimits(readAllStep(scopes, wanted))

  const readable = scopes.filter(({ type }) => type === 'PIPES:READ')
  const named = readable.filter(({ resource }) => resource === pipe)
  const scope = named[0] ?? readable.find(({ resource = '' }) => isResourceId(resource))
  if (!scope) {
    const problem = noScope(pipe, readable, identity, parameters?.())
    return withoutLimits(check('Scope', 'none for this pipe', wanted, [problem]))
  }

  const filters = rowFiltersOf(scopes)
  if (named.length === 0 && scope.filter) filters.pipes.set(pipe, scope.filter)
  const doubts = doubtsAbout(scope, named, pipe)
  const step = check(
    'Scope',
    `PIPES:READ on ${scope.resource}`,
    wanted,
    doubts,
    doubts.length > 0 ? 'unknown' : 'passed',
  )
  return { steps: [step], fixedParams: scope.fixedParams ?? {}, filters }
}
