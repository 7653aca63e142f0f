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

/** Who is calling, before any pipe is looked at. `inspected` is what was found in the token's text, if there is any. */
export function identityOf(
  inspected: { tokens: Judgement[]; findings: Finding[] } | undefined,
  scopes?: string,
): Identity {
  const typed = scopes?.trim() || undefined
  if (!inspected)
    return typed
      ? staticIdentity(typed)
      : { steps: [check('Token', 'none, so no scope is checked', '', [], 'skipped')] }
  const { tokens, findings } = inspected
  const report = tokens.find(({ kind }) => kind.startsWith('tinybird')) ?? tokens[0]
  if (report?.kind === 'tinybird_static' && report.verdict !== 'rejected') return { ...staticIdentity(typed), report }
  if (!report || report.checks.some(({ name }) => name === 'Validity')) {
    const problem =
      report?.findings.find(isError) ??
      error('token-invalid', `This is ${report ? `a ${report.label}, ` : ''}not a Tinybird token.`)
    return { steps: [check('Token', report?.label ?? 'unreadable', 'a Tinybird token', [problem])], report }
  }

  const keyProblems = report.signature === 'valid' ? [] : findings.filter(({ code }) => code === 'key-unreadable')
  const steps = report.checks
    .filter(
      ({ name, status, findings }) =>
        STEP_NAMES[name] ?? (status === 'failed' || findings.some(({ severity }) => severity === 'warning')),
    )
    .map((step) => ({
      ...step,
      name: STEP_NAMES[step.name] ?? step.name,
      findings: [...step.findings, ...(step.name === 'Signature' ? keyProblems : [])],
    }))
  if (report.kind !== 'tinybird_jwt' && report.verdict === 'rejected') {
    steps.unshift(
      check('Token', report.label, 'a Tinybird token', [
        error(
          'token-invalid',
          `This is a ${report.label}, not a Tinybird JWT. ${report.findings.find(isError)?.message}`,
        ),
      ]),
    )
  }
  const claims = parseExactObject(report.payloadText) ?? {}
  return {
    steps,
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

function noScope(pipe: string, readable: Scope[], { report }: Identity, parameters?: string[]): Finding {
  const names = readable.flatMap(({ resource }) => resource ?? [])
  const near = closest(pipe, names)
  const has =
    names.length > 0
      ? `It can read ${listOf(names.length > 6 ? [...names.slice(0, 5), 'more'] : names)}.`
      : 'It can read no pipe.'
  const { fix, action } =
    report && report.kind !== 'tinybird_static'
      ? scopeAdvice(pipe, readable, report.signature === 'valid', parameters)
      : {
          fix: `Only Tinybird can change a static token: add a TOKEN line with READ to the pipe, and deploy. To try it here, add PIPES:READ:${pipe} under Scopes.`,
          action: undefined,
        }
  return error(
    'scope-missing',
    `The token has no PIPES:READ scope for ${pipe}. ${has}`,
    near ? `${show(near)} may be a misspelling. ${fix}` : fix,
    action,
  )
}

function readAllStep(scopes: Scope[], wanted: string): Check {
  const filtered = scopes.find(({ filter }) => filter)
  if (!filtered) return check('Scope', READ_ALL, wanted)
  const message = `The token has ${READ_ALL} and a filter on ${filtered.resource}. Whether the filter still applies is not documented; the trace leaves it out.`
  return check('Scope', READ_ALL, wanted, [warning('scope-repeated', message)], 'unknown')
}

/** What the caller's scopes allow on one pipe. `parameters` gives the names that the pipe reads. */
export function grantFor(identity: Identity, pipe: string, parameters?: () => string[]): Grant {
  const { scopes } = identity
  const nothing = { fixedParams: {}, filters: NO_FILTERS }
  if (!scopes) return { steps: [], ...nothing }
  const wanted = `PIPES:READ on ${pipe}`
  if (scopes.some(({ type }) => type.startsWith('ADMIN')))
    return { steps: [check('Scope', 'ADMIN', wanted)], ...nothing }
  if (scopes.some(({ type }) => type === READ_ALL)) return { steps: [readAllStep(scopes, wanted)], ...nothing }

  const readable = scopes.filter(({ type }) => type === 'PIPES:READ')
  const named = readable.filter(({ resource }) => resource === pipe)
  const candidates = named.length > 0 ? named : readable.filter(({ resource = '' }) => isResourceId(resource))
  const [scope] = candidates
  if (!scope)
    return {
      steps: [check('Scope', 'none for this pipe', wanted, [noScope(pipe, readable, identity, parameters?.())])],
      ...nothing,
    }

  const doubts: Finding[] = []
  if (named.length === 0) {
    doubts.push(
      warning(
        'scope-resource-id',
        `The scope names ${scope.resource} by id, which cannot be resolved offline. The trace assumes that it is ${pipe}; if not, the answer is 403.`,
      ),
    )
  } else if (named.some((other) => JSON.stringify(other) !== JSON.stringify(scope))) {
    doubts.push(
      warning(
        'scope-repeated',
        `The token has ${named.length} different scopes for ${pipe}. Which one Tinybird uses is not documented; the trace takes the first.`,
      ),
    )
  }
  const filters = rowFiltersOf(scopes)
  if (named.length === 0 && scope.filter) filters.pipes.set(pipe, scope.filter)
  return {
    steps: [
      check('Scope', `PIPES:READ on ${scope.resource}`, wanted, doubts, doubts.length > 0 ? 'unknown' : 'passed'),
    ],
    fixedParams: scope.fixedParams ?? {},
    filters,
  }
}
