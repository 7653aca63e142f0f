import { error, type Finding } from '../../finding.ts'
import { nameOf } from '../keys/choose.ts'
import { isThrowaway, VERIFIED_BY_THROWAWAY } from '../keys/throwaway.ts'
import { anyOf, show } from '../../text/wording.ts'
import type { Checker } from '../verify/types.ts'
import { asList, check, claimBeside } from './check.ts'

export const checkFormat: Checker = ({ token }) => {
  const { problems } = token
  if (problems.length === 0) return undefined
  const isUnread = problems.some(({ code }) => code === 'input-too-deep' || code === 'payload-not-inflated')
  const result = check(
    'Format',
    'readable',
    'base64url parts that hold JSON',
    problems,
    isUnread ? 'unknown' : 'passed',
  )
  if (result.status === 'passed') return result
  return { ...result, actual: isUnread ? 'not read' : 'broken' }
}

export const checkAcceptedType: Checker = ({ kind, label, expected }) => {
  const accepted = asList(expected.acceptsToken)
  if ((expected.acceptsToken || 'any') === 'any') return check('Type', kind, 'any type')
  if (accepted.includes(kind)) return check('Type', kind, accepted.join(' or '))
  const canBeAccepted = kind.endsWith('_token') || kind === 'api_key'
  const acceptsToken = [...accepted.filter((type) => type !== 'any'), kind]
  return check('Type', kind, accepted.join(' or '), [
    error(
      'token-type-mismatch',
      `This is a ${label}, but your backend takes ${accepted.length > 0 ? `only ${anyOf(accepted)}` : 'no type at all'}.`,
      canBeAccepted
        ? `Send a type that it takes, or set acceptsToken: ${show(acceptsToken)}, which lets every valid ${label} into this route.`
        : 'Send a type that it takes.',
      canBeAccepted ? { type: 'expect', values: { acceptsToken }, label: `Accept ${kind}` } : undefined,
    ),
  ])
}

export const checkAllowedAlgorithm: Checker = ({ header: { alg }, token, expected }) => {
  const allowed = asList(expected.algorithms)
  if (allowed.length === 0 || token.format !== 'jws' || typeof alg !== 'string') return undefined
  if (allowed.includes(alg)) return check('Algorithms', show(alg), anyOf(allowed))
  const fix = 'Allow the algorithm that your issuer signs with, and give the server a key of that kind.'
  const finding: Finding = {
    ...error('token-invalid-algorithm', `alg is ${show(alg)}; you allow ${anyOf(allowed)}.`, fix),
    headline: "The token is signed with an algorithm that you don't allow.",
    compared: claimBeside('alg', alg, allowed),
  }
  return check('Algorithms', show(alg), anyOf(allowed), [finding])
}

function withKeyOffer(finding: Finding, url: string): Finding {
  const lacksKey = finding.code === 'key-missing' || finding.code === 'key-type-mismatch'
  return lacksKey ? { ...finding, action: { type: 'offer-jwks', url, label: "Fetch the issuer's keys…" } } : finding
}

export const checkSignature: Checker = ({ signature: { status, key, findings }, header, token, jwksUrl }) => {
  const labels = key && isThrowaway(key) ? [VERIFIED_BY_THROWAWAY] : []
  const verifier = labels.length > 0 ? 'a throwaway key' : key && nameOf(key)
  const actual = verifier ? `valid, by ${verifier}` : status
  const expected = header.kid === undefined || token.format !== 'jws' ? 'valid' : `valid under kid ${show(header.kid)}`
  const offered = jwksUrl ? findings.map((finding) => withKeyOffer(finding, jwksUrl)) : findings
  return check('Signature', actual, expected, [...labels, ...offered], status === 'valid' ? 'passed' : 'unknown')
}

const checkOpaque: Checker = ({ token }) =>
  token.format === 'opaque'
    ? check('Validity', 'cannot be known offline', 'a live token', [token.limit], 'unknown')
    : undefined

export const OPAQUE_CHECKS = [checkAcceptedType, checkFormat, checkOpaque]
