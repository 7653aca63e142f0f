import { warning, type Finding } from '../../finding.ts'
import type { JsonObject } from '../../text/json.ts'
import { show } from '../../text/wording.ts'

/** The names of signers' options, which end up in the payload by mistake. */
const LONG_NAMES: Record<string, string[]> = {
  aud: ['audience', 'audiences'],
  iss: ['issuer'],
  sub: ['subject'],
  exp: ['expires', 'expiresin', 'expiresat', 'expiration', 'expiry'],
  iat: ['issuedat'],
  nbf: ['notbefore'],
  jti: ['jwtid'],
}

/** Explains an absent claim that the token has under another name. */
export function misnamed(claim: string, claims: JsonObject): Finding[] {
  if (claims[claim] !== undefined) return []
  const names = [claim, ...(Object.hasOwn(LONG_NAMES, claim) ? LONG_NAMES[claim]! : [])]
  const written = Object.keys(claims).find((name) => names.includes(name.toLowerCase().replaceAll('_', '')))
  if (!written) return []
  const message = `The token has a claim named ${show(written)}, but verifiers read only ${claim}.`
  const fix = `Rename it to ${claim} where the token is signed, or pass it as an option to the signer.`
  return [{ ...warning('claim-misnamed', message, fix), about: claim, explains: [claim] }]
}
