import { error, warning, type Finding } from '../../finding.ts'
import { anyOf, listOf, show } from '../../text/wording.ts'
import { asList, check, claimBeside, ofClaims, skipped } from './check.ts'
import { misnamed } from './misnamed.ts'
import { findNearMiss, UNSPLIT_LIST, type NearMiss } from './near-miss.ts'

export const PARTIES = {
  azp: {
    option: 'authorizedParties',
    code: 'token-invalid-authorized-parties',
    noun: 'origin',
    admits: 'that comes from',
  },
  aud: { option: 'audience', code: 'token-invalid-audience', noun: 'audience', admits: 'made for' },
  iss: { option: 'issuer', code: 'token-invalid-issuer', noun: 'issuer', admits: 'issued by' },
} as const

export type Party = keyof typeof PARTIES

const textsIn = (value: unknown) =>
  [value].flat().filter((item): item is string => typeof item === 'string' && item !== '')

function nearMissHeadline(noun: string, actual: string, { candidate, differences }: NearMiss): string {
  if (candidate === `${actual}/`) return `Your allowed ${noun} has a trailing slash, and the token's doesn't.`
  if (actual === `${candidate}/`) return `The token's ${noun} has a trailing slash, and your allowed one doesn't.`
  if (differences[0] === UNSPLIT_LIST) return `Your allowed ${noun}s are one string, and need to be a list.`
  return `Your allowed ${noun} and the token's differ only in ${listOf(differences)}.`
}

/** An origin that is spelt right may belong to another frontend, which the fix would shut out. */
function keepIfUsed(claim: Party, { candidate }: NearMiss): string {
  const isOrigin = claim === 'azp' && URL.canParse(candidate) && new URL(candidate).origin === candidate
  return isOrigin ? ` Keep ${candidate} too if a frontend runs there.` : ''
}

/** Explains a mismatch where one of the allowed values is the token's, written in another way. */
export function nearMiss(claim: Party, value: unknown, allowed: string[]): Finding | undefined {
  const { option, noun } = PARTIES[claim]
  for (const actual of textsIn(value).slice(0, 20)) {
    const near = findNearMiss(actual, allowed)
    if (!near) continue
    const values = { [option]: allowed.flatMap((item) => (item === near.candidate ? near.replacement : item)) }
    const message = `The values must match exactly, and they differ only in ${listOf(near.differences)}.`
    const fix = `In your backend, set ${option} to ${show(values[option])}. That lets in tokens with this ${claim}.${keepIfUsed(claim, near)}`
    return {
      ...warning(`${claim}-near-miss`, message, fix, { type: 'expect', values, label: near.label }),
      about: claim,
      explains: [claim],
      headline: nearMissHeadline(noun, actual, near),
      compared: claimBeside(claim, actual, [near.candidate]),
    }
  }
  return undefined
}

function remedy(claim: Party, value: unknown, allowed: string[]): Pick<Finding, 'fix' | 'action'> {
  const { option, admits } = PARTIES[claim]
  const [first] = textsIn(value)
  const isUsable = first !== undefined && (claim === 'aud' || first === value)
  if (!isUsable && claim === 'azp') return {}
  if (!isUsable)
    return { fix: `Have the issuer set ${claim}. Without ${option}, you would let in tokens ${admits} anyone.` }
  return {
    fix: `If ${show(first)} is yours, add it to ${option}. That lets in every token ${admits} it.`,
    action: { type: 'expect', values: { [option]: [...allowed, first] }, label: 'Allow it' },
  }
}

/** All three are compared as plain strings, so a trailing slash is a mismatch. */
export function mismatch(claim: Party, value: unknown, allowed: string[]): Finding[] {
  const { code, noun } = PARTIES[claim]
  const failure: Finding = {
    ...error(code, `${claim} is ${show(value)}; you allow ${anyOf(allowed)}.`),
    about: claim,
    headline:
      value === undefined
        ? `The token has no ${claim}, and your backend requires one.`
        : `The token's ${noun} isn't one that you allow.`,
    compared: claimBeside(claim, value, allowed),
  }
  const near = nearMiss(claim, value, allowed)
  return near ? [failure, near] : [{ ...failure, ...remedy(claim, value, allowed) }]
}

export const AZP_MISSING: Finding = {
  ...warning(
    'azp-missing',
    'A token minted without a browser origin (by the Backend API, a native app or a test) has no azp, and a missing azp fails.',
    'Get the token from a browser session, or leave authorizedParties unset for these callers, which lets in tokens from any origin.',
    { type: 'expect', values: { authorizedParties: [] }, label: 'Stop checking azp' },
  ),
  explains: ['azp'],
  headline:
    'The token has no azp, and your backend requires one. Tokens from the Backend API, a native app or a test have none.',
}

export const checkAuthorizedParty = ofClaims(({ claims: { azp }, expected }) => {
  const allowed = [expected.authorizedParties ?? []].flat()
  if (allowed.length === 0) return skipped('azp', show(azp), 'any origin')
  const findings = azp && allowed.some((origin) => origin === azp) ? [] : mismatch('azp', azp, allowed)
  if (!azp) findings.push(AZP_MISSING)
  return check('azp', show(azp), anyOf(allowed), findings)
})

/** Empty where aud is neither a string nor a list of strings. */
export function audiencesOf(aud: unknown): string[] {
  const listed: unknown[] = Array.isArray(aud) ? aud : [aud]
  return listed.every((item) => typeof item === 'string') ? listed : []
}

function emptyClaim(claim: Party, value: unknown): Finding[] {
  if (value !== '') return []
  const fix = "Check that the signer's setting for it has a value."
  return [{ ...warning('claim-empty', `The token's ${claim} is an empty string.`, fix), explains: [claim] }]
}

export const checkAudience = ofClaims(({ claims, expected }) => {
  const { aud } = claims
  const allowed = asList(expected.audience)
  if (allowed.length === 0) return check('aud', show(aud), 'anything', emptyClaim('aud', aud), 'skipped')
  const isShared = audiencesOf(aud).some((item) => allowed.includes(item))
  return check(
    'aud',
    show(aud),
    anyOf(allowed),
    isShared ? [] : [...mismatch('aud', aud, allowed), ...misnamed('aud', claims)],
  )
})

export const checkIssuer = ofClaims(({ claims, expected }) => {
  const { iss } = claims
  const allowed = asList(expected.issuer)
  if (allowed.length === 0) return check('iss', show(iss), 'anything', emptyClaim('iss', iss), 'skipped')
  const isAllowed = allowed.some((issuer) => issuer === iss)
  return check(
    'iss',
    show(iss),
    anyOf(allowed),
    isAllowed ? [] : [...mismatch('iss', iss, allowed), ...misnamed('iss', claims)],
  )
})

export const checkSubjectType = ofClaims(({ claims: { sub } }) => {
  if (sub === undefined || typeof sub === 'string') return undefined
  const message = `sub is ${show(sub)}, ${typeof sub === 'number' ? 'a number and ' : ''}not a string. Strict libraries, such as PyJWT from 2.10, refuse that.`
  return check('sub', show(sub), 'a string', [
    warning('sub-not-a-string', message, 'Have the signer write the id as a string.'),
  ])
})
