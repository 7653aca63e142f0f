import { calculateJwkThumbprint } from 'jose'
import { error, info, warning, type Finding } from '../../finding.ts'
import { parseUrl, UNKNOWN_METHOD, UNKNOWN_ORIGIN, urlOf, type HttpRequest } from '../../http/exchange.ts'
import { digestOf } from '../../text/bytes.ts'
import { redact } from '../../text/redact.ts'
import { relative } from '../../text/time.ts'
import { shorten, show } from '../../text/wording.ts'
import { check } from '../checks/check.ts'
import type { SignedToken } from '../types.ts'
import type { Check, Review, SignatureResult } from '../verify/types.ts'
import { isPublicJwk, verifyWithHolderKey } from './holder-key.ts'
import { printed } from '../../text/json.ts'

/** RFC 9449 leaves the window to the server. Libraries allow from a minute to five. */
const FRESH_MS = 300_000
/** True of other tokens, and wrong for a proof: its key is in its header, and its age counts in place of an expiry. */
const NOT_FOR_PROOFS = ['exp-missing', 'header-key-ignored']
const NEW_PROOF = 'Make a new proof for each request.'
const PROOF_ALONE = info(
  'dpop-proof',
  'Anyone can sign a proof, so it means nothing without its request.',
  'Paste the whole request.',
)

export interface AccessToken {
  text: string
  /** The thumbprint in its cnf. */
  jkt?: string
}

export interface Proof {
  signature: SignatureResult
  /** Where it does not fit the access token or the request. */
  problems: Finding[]
  review: Review
}

const mismatch = (message: string, fix = NEW_PROOF) => error('dpop-mismatch', message, fix)

function againstUrl(htu: unknown, request: HttpRequest): Finding[] {
  const [sent, named] = [urlOf(request), parseUrl(printed(htu))]
  const hasHost = sent.origin !== UNKNOWN_ORIGIN
  const target = (hasHost ? sent.origin : '') + sent.pathname
  const message = `The proof's htu is ${show(htu)}, but the request goes to ${target}.`
  const fix = 'Set htu to the URL without its query. Behind a proxy, the server must compare it with the public URL.'
  const compared = {
    actual: shorten(printed(htu)),
    actualLabel: "Proof's htu",
    expected: shorten(target),
    expectedLabel: 'Request',
  }
  const finding = { ...mismatch(message, fix), about: 'htu', compared }
  if (named?.pathname !== sent.pathname || (hasHost && named.host !== sent.host)) return [finding]
  // Raw HTTP does not say its scheme.
  return hasHost && named.protocol !== sent.protocol ? [{ ...finding, severity: 'warning' }] : []
}

function againstRequest({ claims: { htm, htu } = {} }: SignedToken, request: HttpRequest): Finding[] {
  const isSameMethod = htm === request.method || request.method === UNKNOWN_METHOD
  const otherMethod = {
    ...mismatch(`The proof's htm is ${show(htm)}, but the request is a ${request.method}.`),
    about: 'htm',
  }
  return [...(isSameMethod ? [] : [otherMethod]), ...againstUrl(htu, request)]
}

/** RFC 9449 has the client leave these out. It also has the server ignore them, but not all do. */
function queryInUrl({ claims: { htu } = {} }: SignedToken): Finding[] {
  if (typeof htu !== 'string' || !/[?#]/.test(htu)) return []
  const expected = htu.replace(/[?#].*/s, '')
  const message = `The proof's htu includes a ${htu[expected.length] === '?' ? 'query' : 'fragment'}, which strict servers refuse.`
  const compared = {
    actual: shorten(redact(htu)),
    actualLabel: "Proof's htu",
    expected: shorten(expected),
    expectedLabel: 'Should be',
  }
  const finding = warning('dpop-htu-query', message, 'Set htu to the URL without its query and fragment.')
  return [{ ...finding, about: 'htu', explains: ['htu', 'transport'], compared }]
}

async function againstToken(
  { header: { jwk }, claims: { ath } = {} }: SignedToken,
  { text, jkt }: AccessToken,
): Promise<Finding[]> {
  const problems: Finding[] = []
  const thumbprint = isPublicJwk(jwk) ? await calculateJwkThumbprint(jwk).catch(() => undefined) : undefined
  if (jkt && thumbprint !== jkt) {
    problems.push(
      mismatch(
        `The token is bound to the key ${jkt}, and the proof is signed by ${thumbprint ?? 'none'}.`,
        'Sign proofs with the key that the token was requested with.',
      ),
    )
  }
  if (ath !== (await digestOf(text))) {
    problems.push(
      mismatch(
        ath === undefined ? 'The proof has no ath.' : "The proof's ath is the hash of another access token.",
        "Set ath to the base64url SHA-256 of this request's access token.",
      ),
    )
  }
  return problems
}

function formProblems({ header, claims = {} }: SignedToken): Finding[] {
  const missing = ['jti', 'htm', 'htu', 'iat'].filter((name) => claims[name] === undefined)
  const problems = missing.map((name) => error('dpop-invalid', `The proof has no ${name}, which is required.`))
  return isPublicJwk(header.jwk)
    ? problems
    : [error('dpop-invalid', "A proof's header must hold a public key in jwk, with no private part."), ...problems]
}

function staleness(iat: unknown, nowMs: number): Finding[] {
  if (typeof iat !== 'number' || Math.abs(nowMs - iat * 1000) <= FRESH_MS) return []
  const message = `The proof was made ${relative(iat * 1000, nowMs)}. Servers allow a few minutes at most.`
  return [warning('dpop-stale', message, NEW_PROOF)]
}

const asForProof = (each: Check): Check => ({
  ...each,
  findings: each.findings.filter(({ code }) => !NOT_FOR_PROOFS.includes(code)),
})

/** Checks a proof with its own key, and against what it came with. It cannot know of replay, or of the server's nonce. */
export async function checkProof(
  proof: SignedToken,
  token: AccessToken | undefined,
  request: HttpRequest | undefined,
): Promise<Proof> {
  const { jwk } = proof.header
  const signature: SignatureResult = isPublicJwk(jwk)
    ? await verifyWithHolderKey(proof, jwk)
    : { status: 'unchecked', findings: [] }
  const problems = [
    ...formProblems(proof),
    ...queryInUrl(proof),
    ...(request ? againstRequest(proof, request) : []),
    ...(token ? await againstToken(proof, token) : []),
  ]
  const review: Review = ({ claims: { iat }, nowMs }, checks) => {
    const findings = [...problems, ...staleness(iat, nowMs)]
    const expected = 'the method, URL, token and key of its request'
    const own = request
      ? check('DPoP', 'with its request', expected, findings)
      : check('DPoP', 'without its request', expected, [...findings, PROOF_ALONE], 'unknown')
    return [...checks.map(asForProof), own]
  }
  return { signature, problems, review }
}

/** What a token that is bound to a key needs besides its own checks. */
export function checkBinding(proof: Proof | undefined, request: HttpRequest | undefined): Check {
  const result = (actual: string, findings: Finding[], status?: Check['status']) =>
    check('DPoP', actual, 'a proof by the key in cnf.jkt', findings, status)
  const fix = 'Send "Authorization: DPoP" and the token, and a proof in the DPoP header.'
  if (!proof) {
    const message = `This token needs a DPoP proof (it has cnf.jkt), and the ${request ? 'request' : 'paste'} has none.`
    return result('no proof', [warning('dpop-proof-missing', message, fix)], 'skipped')
  }
  const findings = [...proof.problems]
  if (proof.signature.status === 'invalid')
    findings.push(error('dpop-invalid', "The proof's signature does not verify with the key in its header."))
  if (/^bearer /i.test(request?.headers.get('authorization') ?? ''))
    findings.push(
      warning(
        'dpop-scheme',
        'A DPoP-bound token is sent as Bearer, which a server that checks the binding refuses.',
        fix,
      ),
    )
  return result('a proof', findings, proof.signature.status === 'valid' ? 'passed' : 'unknown')
}
