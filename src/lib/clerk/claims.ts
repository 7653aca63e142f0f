import { isObject, printed, textOf, type JsonObject } from '../text/json.ts'

const REGISTERED = ['iss', 'sub', 'exp', 'nbf', 'iat', 'jti']

const listed = (value: unknown) => (textOf(value) ? (value as string).split(',').map((item) => item.trim()) : [])

/** Splits `o:reports,u:export` by who has each. */
export function byOwner(value: unknown): { organization: string[]; user: string[] } {
  const entries = listed(value).map((entry) => /^(o|u|ou|uo):(.*)$/s.exec(entry) ?? [])
  const ownedBy = (owner: string) => entries.flatMap(([, scope, name]) => (scope?.includes(owner) ? [name!] : []))
  return { organization: ownedBy('o'), user: ownedBy('u') }
}

/** The i-th mask belongs to the i-th organization feature, and its bit j grants the j-th action. */
function permissionsOf({ per, fpm }: JsonObject, fea: unknown): string[] {
  const masks = listed(fpm)
  return byOwner(fea).organization.flatMap((feature, i) => {
    const mask = /^\d{1,1000}$/.test(masks[i] ?? '') ? BigInt(masks[i]!) : 0n
    return listed(per).flatMap((action, bit) => ((mask >> BigInt(bit)) & 1n ? [`org:${feature}:${action}`] : []))
  })
}

export function organizationOf(claims: JsonObject) {
  if (claims.v !== 2) {
    return {
      orgId: claims.org_id,
      orgRole: claims.org_role,
      orgSlug: claims.org_slug,
      orgPermissions: claims.org_permissions,
    }
  }
  if (!isObject(claims.o)) return {}
  const { id, rol, slg } = claims.o
  const orgRole = rol ? `org:${printed(rol)}` : undefined
  return { orgId: id, orgRole, orgSlug: slg, orgPermissions: permissionsOf(claims.o, claims.fea) }
}

/** What Clerk's SDK hands the backend once the token has verified. */
export function backendObject(kind: string, claims: JsonObject, expired: boolean): JsonObject | undefined {
  if (kind === 'session_token') {
    if (claims.sts === 'pending') return { userId: null, sessionId: null, sessionStatus: 'pending', orgId: null }
    const {
      sub: userId,
      sid: sessionId,
      sts: sessionStatus = null,
      act: actor,
      fva: factorVerificationAge = null,
    } = claims
    return { userId, sessionId, sessionStatus, actor, ...organizationOf(claims), factorVerificationAge }
  }
  const inMs = (seconds: unknown) => (typeof seconds === 'number' ? seconds * 1000 : null)
  const id = claims.jti ?? ''
  const [expiration, createdAt] = [inMs(claims.exp), inMs(claims.iat)]
  const state = { revoked: false, revocationReason: null, expired, expiration, createdAt, updatedAt: createdAt }
  if (kind === 'm2m_token') {
    const rest = Object.entries(claims).filter(([name]) => !REGISTERED.includes(name))
    const scopes = textOf(claims.scopes)?.split(' ') ?? claims.aud ?? []
    return { id, subject: claims.sub, scopes, claims: rest.length > 0 ? Object.fromEntries(rest) : null, ...state }
  }
  if (kind !== 'oauth_token') return undefined
  const scopes = claims.scp ?? textOf(claims.scope)?.split(' ') ?? []
  const aud = claims.aud === undefined ? undefined : [claims.aud].flat()
  return {
    id,
    clientId: claims.client_id ?? '',
    type: kind,
    subject: claims.sub,
    scopes,
    ...state,
    aud,
    act: claims.act,
  }
}
