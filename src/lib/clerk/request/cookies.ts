import { decodeToken } from '../../jwt/decode.ts'
import type { Instance } from '../../jwt/keys/types.ts'
import { cached } from '../../memo.ts'
import { digestOf } from '../../text/bytes.ts'
import { numberOf, textOf, type JsonObject } from '../../text/json.ts'
import type { DomainSettings } from './types.ts'

export const SESSION = '__session'
export const CLIENT_UAT = '__client_uat'
export const DEV_BROWSER = '__clerk_db_jwt'
export const HANDSHAKE = '__clerk_handshake'

type Cookies = ReadonlyMap<string, string>

/** A request's cookies, and which family of them is the backend's: the plain one or the one with its suffix. */
export interface ClerkCookies {
  all: Cookies
  /** Absent where no publishable key settles it. */
  instance?: Instance
  /** The instance's, or else the only one in the request. */
  suffix?: string
  /** How many instances have left cookies. */
  families: number
  /** The hosts of the instance, and of the plain token's issuer. */
  issuer?: string
  plainIssuer?: string
  /** If the plain token is the instance's own, the suffixed family is read before this time. */
  suffixedUntil: number
}

const suffixes = new WeakMap<Instance, Promise<string>>()

const suffixOf = (instance: Instance) =>
  cached(suffixes, instance, async () => `_${(await digestOf(instance.publishableKey, 'SHA-1')).slice(0, 8)}`)

export const claimsIn = (cookie: string | undefined) => (cookie ? decodeToken(cookie).claims : undefined)

const withoutScheme = (issuer: unknown) => textOf(issuer)?.replace(/^https?:\/\//i, '')

/** The suffixed family is preferred, unless the plain one shows a later state of the same instance. */
function suffixedUntil(
  cookies: Cookies,
  suffix: string,
  instance: Instance | undefined,
  plain: JsonObject | undefined,
  own: JsonObject | undefined,
): number {
  const [NEVER, ALWAYS] = [-Infinity, Infinity]
  if (cookies.get(SESSION) && !plain?.iss) return NEVER
  const ownUat = cookies.get(CLIENT_UAT + suffix)
  const isPlainSignedOut = cookies.get(CLIENT_UAT) === '0'
  if (!ownUat) return NEVER
  if (ownUat === '0') return isPlainSignedOut ? ALWAYS : NEVER
  if (!isPlainSignedOut) return numberOf(plain?.iat ?? 0) > numberOf(own?.iat ?? 0) ? NEVER : ALWAYS
  // In development, a plain sign-out counts once the suffixed token has run out.
  const isDevelopment = instance ? instance.environment === 'development' : cookies.has(DEV_BROWSER + suffix)
  return isDevelopment && typeof own?.exp === 'number' ? Math.ceil(own.exp) * 1000 : ALWAYS
}

/** Of several publishable keys, the one that has left its marks on the request. */
async function instanceFor(iss: unknown, present: Set<string>, instances: Instance[]) {
  const distinct = [...new Map(instances.map((instance) => [instance.issuer, instance])).values()]
  if (distinct.length < 2) return distinct[0]
  const theirs = await Promise.all(distinct.map(suffixOf))
  const seen = distinct.filter(({ issuer }, i) => present.has(theirs[i]!) || issuer === iss)
  return seen.length === 1 ? seen[0] : undefined
}

export async function readClerkCookies(all: Cookies, instances: Instance[]): Promise<ClerkCookies> {
  const present = new Set(
    [...all.keys()].flatMap((name) => /^__(?:session|client_uat)(_[\w-]{8})$/.exec(name)?.[1] ?? []),
  )
  const plain = claimsIn(all.get(SESSION))
  const instance = await instanceFor(plain?.iss, present, instances)
  const suffix = instance ? await suffixOf(instance) : [...present][0]
  const own = claimsIn(all.get(SESSION + suffix))
  const until = suffix ? suffixedUntil(all, suffix, instance, plain, own) : -Infinity
  const issuer = withoutScheme(instance?.issuer ?? own?.iss)
  const plainIssuer = withoutScheme(plain?.iss) || undefined
  return { all, instance, suffix, issuer, plainIssuer, families: present.size, suffixedUntil: until }
}

export const isAmbiguous = ({ instance, families }: ClerkCookies) => !instance && families > 1

/** What the names of the cookies that are read end in. A plain token of another issuer is passed over. */
export function suffixAt(cookies: ClerkCookies, nowMs: number, { isSatellite, domain }: DomainSettings): string {
  const { instance, suffix = '', plainIssuer } = cookies
  // In production, a satellite has a Frontend API of its own.
  const hasOwnIssuer = isSatellite && domain && instance?.environment === 'production'
  const issuer = hasOwnIssuer ? `clerk.${domain}` : (cookies.issuer ?? plainIssuer)
  const isForeign = plainIssuer !== undefined && plainIssuer !== issuer
  return isForeign || nowMs < cookies.suffixedUntil ? suffix : ''
}

/** What the SDK takes from an Authorization header. It splits at one space, and knows only `Bearer` in that spelling. */
export function bearerOf(authorization: string | undefined): string | undefined {
  const [scheme, token] = authorization?.split(' ', 2) ?? []
  if (!token) return scheme || undefined
  return scheme === 'Bearer' ? token : undefined
}
