import type { HttpRequest } from '../http/exchange.ts'
import { checkBinding, checkProof, type Proof } from '../jwt/forms/dpop.ts'
import { boundKeyOf, isDpopProof } from '../jwt/forms/marks.ts'
import { digestOf } from '../text/bytes.ts'
import type { OpenedToken } from './open-token.ts'

/** After the review that the token has already, such as that of an SD-JWT's disclosures. */
const withReview = (opened: OpenedToken, review: NonNullable<OpenedToken['review']>): OpenedToken => ({
  ...opened,
  review: (subject, checks) => review(subject, opened.review?.(subject, checks) ?? checks),
})

/** Checks the DPoP proofs and the bound tokens of one request, or of one paste, against each other. */
export async function linkDpop(tokens: OpenedToken[], request: HttpRequest | undefined): Promise<OpenedToken[]> {
  const sent = tokens.filter(({ found }) => !found.isReceived)
  const bound = sent.filter(({ token }) => boundKeyOf(token))
  const proofs = sent.filter(({ token }) => isDpopProof(token))
  const byHash = new Map(
    await Promise.all(bound.map(async (each) => [await digestOf(each.found.token), each] as const)),
  )
  const inHeader = /^(?:dpop|bearer) +(\S+)$/i.exec(request?.headers.get('authorization') ?? '')?.[1]
  const checked = new Map<OpenedToken, Proof>()
  for (const proof of proofs) {
    if (proof.token.format !== 'jws') continue
    // A proof for the token endpoint comes with no access token, though a bound refresh token may be in the body.
    const only = bound.length === 1 && proofs.length === 1 && (!request || inHeader) ? bound[0] : undefined
    const partner = byHash.get(proof.token.claims?.ath as string) ?? only
    const text = partner?.found.token ?? inHeader
    const accessToken = text === undefined ? undefined : { text, jkt: partner && boundKeyOf(partner.token) }
    const result = await checkProof(proof.token, accessToken, request)
    checked.set(proof, result)
    if (partner) checked.set(partner, result)
  }
  return tokens.map((each): OpenedToken => {
    const proof = checked.get(each)
    if (proof && isDpopProof(each.token)) return withReview({ ...each, signature: proof.signature }, proof.review)
    if (!boundKeyOf(each.token) || each.found.isReceived || (!proof && request && proofs.length > 0)) return each
    const binding = checkBinding(proof, request)
    return withReview(each, (_, checks) => [...checks, binding])
  })
}
