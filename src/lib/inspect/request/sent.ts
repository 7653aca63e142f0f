import { placeFinder, type Place } from '../../http/credentials.ts'
import type { HttpRequest } from '../../http/exchange.ts'
import { AUTHORIZATION } from '../../jwt/find/source.ts'
import { isDpopProof } from '../../jwt/forms/marks.ts'
import type { OpenedToken } from '../open-token.ts'

/** A request with more tokens than this is a list of them, and no attempt to sign in. */
const MAX_SENT = 50

/** A token that stands in a request's headers, cookies or URL. */
export interface SentToken {
  opened: OpenedToken
  places: Place[]
}

export const isIn = (kind: Place['kind'], { places }: SentToken) => places.some((place) => place.kind === kind)

export function sentTokens(request: HttpRequest | undefined, tokens: OpenedToken[]): SentToken[] {
  const candidates = tokens.filter(({ found }) => !found.isReceived).slice(0, MAX_SENT)
  if (!request || candidates.length === 0) return []
  const placesOf = placeFinder(request)
  return candidates
    .map((opened) => ({ opened, places: placesOf(opened.found.token) }))
    .filter(({ places }) => places.length > 0)
}

const isInHeader = ({ found }: OpenedToken) => found.source.includes(AUTHORIZATION)

/** Whether a token only travels along, so that what the backend expects of the user's token doesn't apply to it. */
function isBystander(opened: OpenedToken, bearer: OpenedToken | undefined): boolean {
  const { found, token, classification } = opened
  if (isDpopProof(token)) return true
  if (isInHeader(opened) || found.isReceived) return false
  if (/api-?key/i.test(found.source) && classification.recognition.sort === 'API key') return true
  if (!bearer?.token.claims || !found.credentials || found.source.startsWith('inside')) return false
  const { sort } = classification.recognition
  return sort === 'ID' || sort === 'refresh' || token.claims?.iss !== bearer.token.claims.iss
}

/** Marks the tokens of one request that are not its credential, such as Supabase's `apikey` beside the user's token. */
export function withBystanders(tokens: OpenedToken[]): OpenedToken[] {
  const bearer = tokens.find(isInHeader)
  return tokens.map((opened) => {
    if (!isBystander(opened, bearer)) return opened
    // The keys are for the user's token too, so it is no fault if none of them suits this one.
    const isKeyless = opened.signature.status === 'unchecked'
    const signature = isKeyless ? { ...opened.signature, findings: [] } : opened.signature
    return { ...opened, signature, found: { ...opened.found, isBystander: true } }
  })
}
