import { warning, type Finding } from '../../finding.ts'
import { parseUrl } from '../../http/exchange.ts'
import { hasPrefix, parseObject, printed, type JsonObject } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import type { TokenReport } from '../types.ts'
import type { NextPaste, Suspect } from './types.ts'

export const PASTE_KEY: NextPaste = {
  label: 'Add the key',
  detail: 'Paste the public key, JWKS or secret that your server uses.',
  into: 'key',
}
export const PASTE_TOKEN: NextPaste = {
  label: 'Add the token',
  detail: 'Paste the token or the whole request that was refused.',
  into: 'token',
}
export const PASTE_SETTINGS: NextPaste = {
  label: "Add your server's settings",
  detail: 'Paste the code or config that verifies the token.',
  into: 'token',
}
export const PASTE_LOG: NextPaste = {
  label: "Add your server's log line or settings",
  detail: 'Either one should settle it.',
  into: 'token',
}

const FIRST_SENTENCE = /^(.+?\.) (?=[A-Z])(.*)$/s

export function toSuspect(finding: Finding): Suspect {
  const { headline, message } = finding
  const [, first = message, rest = ''] = FIRST_SENTENCE.exec(message) ?? []
  // Beside compared values, a headline only restates the message.
  if (!headline || finding.compared || message.includes(headline)) return { ...finding, headline: first, detail: rest }
  return { ...finding, headline, detail: message, message: `${headline} ${message}` }
}

const unchecked = (about: string, headline: string, detail: string): Finding => ({
  ...warning('not-checked', detail),
  about,
  headline,
})

function audience({ aud }: JsonObject): Finding {
  if (aud === undefined) return unchecked('aud', 'Your server may require an audience.', 'The token has no aud.')
  const detail = `The token is for ${show(aud)}. Some libraries also refuse any audience until you configure one.`
  return unchecked('aud', 'Your server may expect a different audience.', detail)
}

function issuer({ iss }: JsonObject): Finding {
  if (typeof iss !== 'string') return unchecked('iss', 'Your server may require an issuer.', 'The token has no iss.')
  const slash = iss.endsWith('/') ? ', with a trailing slash' : ''
  return unchecked('iss', 'Your server may expect a different issuer.', `The token's is ${show(iss)}${slash}.`)
}

function party({ azp }: JsonObject): Finding {
  const detail = azp === undefined ? 'The token has no azp.' : `The token's azp is ${show(azp)}.`
  return unchecked('azp', "Your server's authorized parties may not include this token's origin.", detail)
}

export const isAboutKey = (about?: string) => about === 'signature' || about === 'kid' || about === 'key'

/** A server that trusts another issuer fails on the key before it gets to iss. */
export function otherIssuer({ payloadText, checks }: TokenReport): Finding[] {
  const { iss } = parseObject(payloadText) ?? {}
  const isChecked = checks.some(({ name, status }) => name === 'iss' && status !== 'skipped')
  if (isChecked || !hasPrefix(iss, 'http')) return []
  const detail = `The token is from ${show(iss)}. Each issuer, tenant and authorization server has its own keys.`
  return [unchecked('iss', 'Your server may load the keys of a different issuer.', detail)]
}

const GRANTS = ['scope', 'scp', 'scopes', 'permissions', 'roles', 'role']

function permission(claims: JsonObject, { kind }: TokenReport): Finding {
  const absence =
    kind === 'tinybird_static' ? 'Only Tinybird knows its scopes.' : 'It has no scope, permissions or roles claim.'
  const name = GRANTS.find((each) => claims[each] !== undefined)
  const detail = name ? `Its ${name} claim is ${show(claims[name])}.` : absence
  return unchecked(name ?? 'scope', 'The token may lack a scope or role that this request needs.', detail)
}

/** A template's token is right for another service, but not for the app's own backend. */
function templateAtOwnBackend({ findings, request }: TokenReport, { azp }: JsonObject): Finding[] {
  if (!request || !findings.some(({ code }) => code === 'clerk-template')) return []
  const host = parseUrl(request.url)?.hostname
  if (host === undefined || !['localhost', '127.0.0.1', parseUrl(printed(azp))?.hostname].includes(host)) return []
  const detail =
    "This one is from a JWT template, which Clerk's JavaScript SDK refuses. Call getToken() without a template."
  return [unchecked('typ', "Your server may expect Clerk's session token.", detail)]
}

/** What a server checks and we couldn't, likeliest first. */
export function uncheckedSuspects(token: TokenReport, status: number | undefined): Finding[] {
  const claims = parseObject(token.payloadText)
  if (!claims) return []
  const isSkipped = (name: string) => token.checks.some((check) => check.name === name && check.status === 'skipped')
  const isSession = token.kind === 'session_token'
  // A token without aud or iss is usually home-made, and so is a verifier that asks for neither.
  const isLikely = (claim: Finding) => claims[claim.about!] !== undefined || token.issuer !== undefined
  const parties = (isSession ? [party(claims)] : [audience(claims), issuer(claims)]).filter((each) =>
    isSkipped(each.about!),
  )
  const key = unchecked('signature', 'Your server may have a different key.', "We haven't checked the signature.")
  const clock = unchecked(
    'exp',
    "Your server's clock may be wrong.",
    'Compare `date -u` on the server with the real time.',
  )
  const lost = unchecked(
    'transport',
    'The token may not reach your server.',
    'A proxy or a redirect can drop the header.',
  )
  return [
    ...templateAtOwnBackend(token, claims),
    ...(status === 403 ? [permission(claims, token)] : []),
    ...parties.filter(isLikely),
    ...(token.signature === 'valid' ? [] : [key]),
    ...parties.filter((each) => !isLikely(each)),
    ...(claims.exp === undefined ? [] : [clock]),
    lost,
  ]
}
