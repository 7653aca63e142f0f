import { error, info, warning, type Finding } from '../../finding.ts'
import { parseExactObject } from '../../text/exact-json.ts'
import { hasPrefix, isObject, type JsonObject } from '../../text/json.ts'
import { anyOf, closest, count, listOf, show } from '../../text/wording.ts'
import { scopeAdvice } from './missing-scope.ts'
import { decodeStaticToken, isStaticToken } from './static.ts'
import { isResourceId, JWT_SCOPE_TYPES, scopesOf, WIDE_SCOPE_TYPES } from './scopes.ts'
import { check, ofClaims } from '../../jwt/checks/check.ts'
import { checkSubjectType } from '../../jwt/checks/parties.ts'
import { checkTime } from '../../jwt/checks/time.ts'
import { checkAcceptedType, checkFormat, checkSignature, OPAQUE_CHECKS } from '../../jwt/checks/token.ts'
import type { Checker, ProfileRules } from '../../jwt/verify/types.ts'

const SCOPE_FIELDS = ['type', 'resource', 'fixed_params', 'filter']
const SCOPE_EXAMPLE = '{"type": "PIPES:READ", "resource": "my_pipe"}'
const isPlaceholder = (value: unknown) => typeof value === 'string' && /^<.*>$|\{\{.*\}\}/.test(value)

const checkIsJwt: Checker = ({ token }) => {
  const isReadable = token.problems.every(({ code }) => code !== 'payload-not-json')
  if (token.format === 'jws' && token.compact && !token.isCompressed && !token.presented && token.payload && isReadable)
    return undefined
  const message = 'Tinybird takes only a compact JWT whose payload is a JSON object.'
  return check('Form', 'another form', 'a compact JWT', [
    error('token-invalid', message, 'Sign the claims as an HS256 JWT.'),
  ])
}

const checkAlgorithm: Checker = ({ header: { alg } }) => {
  const message = `The header says ${show(alg)}, but Tinybird ignores it and always checks HS256.`
  const fix = 'Sign with HS256 and the workspace admin token. In a Clerk JWT template, turn on the custom signing key.'
  const findings = alg === undefined || alg === 'HS256' ? [] : [warning('algorithm-ignored', message, fix)]
  return check('alg', show(alg), 'ignored: always HS256', findings)
}

const checkText = (claim: string, fix: string): Checker =>
  ofClaims(({ claims }) => {
    const value = claims[claim]
    const isGiven = typeof value === 'string' && value !== '' && !(claim === 'workspace_id' && isPlaceholder(value))
    const problem = error('claim-missing', `${claim} is ${show(value)}, so Tinybird answers 403.`, fix)
    return check(claim, show(value), 'a string', isGiven ? [] : [problem])
  })

/** The signing token says which workspace it is of. A difference proves nothing: Tinybird's own example has one. */
const checkWorkspace = ofClaims(({ claims: { workspace_id }, keyring, signature }) => {
  const secret = (signature.key ?? keyring.keys.find((key) => key.secret))?.secret?.text
  if (secret === undefined) return undefined
  if (!isStaticToken(secret)) {
    const message = 'The secret does not look like a Tinybird token, which starts with "p.eyJ".'
    const fix = 'Tinybird checks the signature with the text of the workspace admin token.'
    return check('Signing token', 'other text', 'an admin token', [warning('signing-key-not-admin', message, fix)])
  }
  const owner = decodeStaticToken(secret)?.claims?.u
  if (owner === workspace_id || workspace_id === undefined) return undefined
  const message = `workspace_id is ${show(workspace_id)}, but the signing token belongs to ${show(owner)}.`
  const fix = 'If you get a 403, check that it is the admin token of this workspace, not a personal one.'
  return check('Signing token', show(owner), show(workspace_id), [info('workspace-mismatch', message, fix)])
})

function fixedParamProblems(title: string, { fixed_params: fixed, type }: JsonObject): Finding[] {
  if (fixed === undefined) return []
  if (!isObject(fixed)) {
    return [
      warning(
        'fixed-params-invalid',
        `${title} has fixed_params ${show(fixed)}, not an object.`,
        'Write {"name": "value"}.',
      ),
    ]
  }
  if (type === 'DATASOURCES:READ' || type === 'DATASOURCES:APPEND') {
    const fix = type === 'DATASOURCES:READ' ? 'Use "filter".' : "Remove them. They don't limit what is appended."
    return [warning('fixed-params-invalid', `${title} is on a data source, where fixed_params do nothing.`, fix)]
  }
  return Object.entries(fixed)
    .filter(([, value]) => value === null || value === '' || isPlaceholder(value))
    .map(([name, value]) =>
      warning(
        'fixed-param-empty',
        `${title} fixes ${name} to ${show(value)}. A pipe that skips its filter without a value will return every row.`,
        'Issue the token only once the value exists, such as when the user has an active organization.',
      ),
    )
}

/** A faulty scope grants nothing. That rejects the token only when no other scope is sound. */
function scopeProblems(scope: unknown, title: string, report: typeof error): Finding[] {
  if (!isObject(scope))
    return [report('scope-invalid', `${title} is ${show(scope)}, not an object.`, `Write ${SCOPE_EXAMPLE}.`)]
  const { type, resource } = scope
  if (WIDE_SCOPE_TYPES.some((known) => known === type)) {
    const message = `${title} has the type ${show(type)}, which Tinybird documents only for static tokens.`
    return [report('scope-type-unknown', message, 'Use a static token, or give the JWT a scope for each resource.')]
  }
  const findings = fixedParamProblems(title, scope)
  if (!JWT_SCOPE_TYPES.some((known) => known === type)) {
    const meant = typeof type === 'string' && closest(type, JWT_SCOPE_TYPES)
    const fix = meant ? `Write "${meant}".` : `A JWT can have ${listOf(JWT_SCOPE_TYPES)} only.`
    findings.unshift(
      report(
        'scope-type-unknown',
        `${title} has the type ${show(type)}, which grants nothing, so Tinybird answers 403.`,
        fix,
      ),
    )
  }
  if (typeof resource !== 'string' || resource === '' || isPlaceholder(resource)) {
    const fix = `Give the ${hasPrefix(type, 'DATASOURCE') ? 'data source' : 'pipe'}'s name.`
    findings.push(report('scope-invalid', `${title} has the resource ${show(resource)}.`, fix))
  } else if (isResourceId(resource)) {
    findings.push(info('scope-resource-id', `${title} names its resource by id, which cannot be resolved offline.`))
  }
  for (const field of Object.keys(scope).filter((name) => !SCOPE_FIELDS.includes(name))) {
    const meant = closest(field, SCOPE_FIELDS)
    const message = `${title} has the field ${show(field)}, which Tinybird does not document.`
    findings.push(warning('scope-field-unknown', message, meant && `Write "${meant}", or it restricts nothing.`))
  }
  return findings
}

const checkScopes = ofClaims(({ claims: { scopes } }) => {
  const expected = anyOf(JWT_SCOPE_TYPES)
  if (!Array.isArray(scopes) || scopes.length === 0) {
    const message = `scopes is ${show(scopes)}, so the token can read nothing and Tinybird answers 403.`
    return check('scopes', show(scopes), expected, [error('claim-missing', message, `Write [${SCOPE_EXAMPLE}].`)])
  }
  const problemsOf = (report: typeof error) => scopes.map((scope, i) => scopeProblems(scope, `Scope ${i + 1}`, report))
  const strict = problemsOf(error)
  const isAnySound = strict.some((findings) => findings.every(({ severity }) => severity !== 'error'))
  return check('scopes', count(scopes.length, 'scope'), expected, (isAnySound ? problemsOf(warning) : strict).flat())
})

const checkEndpoint = ofClaims(({ claims, credentials, token, signature }) => {
  const pipe = credentials?.pipe
  const resources = scopesOf(claims).flatMap(({ type, resource }) => (type === 'PIPES:READ' && resource) || [])
  if (!pipe || resources.includes(pipe) || [pipe, ...resources].some(isResourceId)) return undefined
  const message = `The request calls ${pipe}, for which the token has no PIPES:READ scope, so Tinybird answers 403.`
  const exact = scopesOf(parseExactObject(token.payloadText) ?? claims)
  const { fix, action } = scopeAdvice(pipe, exact, signature.status === 'valid')
  return check('Endpoint', pipe, anyOf(resources), [warning('scope-missing', message, fix, action)])
})

const CHECKS = [
  checkAcceptedType,
  checkFormat,
  checkIsJwt,
  checkAlgorithm,
  checkSignature,
  checkWorkspace,
  checkTime('exp', { required: true }),
  // Tinybird's docs do not say what it does with a future nbf.
  checkTime('nbf', { onlyWarns: true }),
  checkText('workspace_id', 'Set it to the UUID of the workspace ("tb workspace current").'),
  checkText('name', 'Give the token a name. Rate limits are counted by it.'),
  checkSubjectType,
  checkScopes,
  checkEndpoint,
]

export const tinybirdBackend: ProfileRules = {
  defaultSkewMs: 0,
  fixedAlgorithm: 'HS256',
  ignoresCrit: true,
  checks: ({ token }) => (token.format === 'opaque' ? OPAQUE_CHECKS : CHECKS),
}
