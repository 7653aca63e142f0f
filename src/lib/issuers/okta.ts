import { hasPrefix, textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

const SERVER = /^(https:\/\/[\w.-]+)(?:\/oauth2\/(\w+))?$/
const OKTA_HOST = /\.okta(?:preview|-emea)?\.com$/
/** `server` is absent for the org's own authorization server. */
export function readIssuer(iss: unknown) {
  const [, origin, server] = SERVER.exec(textOf(iss) ?? '') ?? []
  return { origin, server }
}

export const okta: Issuer = {
  name: 'Okta',
  recognize({ claims: { iss, jti, ver, cid, scp, aud } }) {
    const { origin, server } = readIssuer(iss)
    if (!origin) return undefined
    const isOnOkta = OKTA_HOST.test(origin)
    const isAccess = hasPrefix(jti, 'AT.') || cid || scp || textOf(aud)?.includes('://')
    const hasMarks = ver === 1 && (hasPrefix(jti, 'AT.') || hasPrefix(jti, 'ID.'))
    if (!isOnOkta && !hasMarks) return undefined
    const keys = `${origin}/oauth2/${server ? `${server}/` : ''}v1/keys`
    return {
      sort: isAccess ? 'access' : 'ID',
      evidence: isOnOkta ? "its iss is on Okta's domain" : "its ver and jti have Okta's form",
      jwksUrl: isOnOkta && (server || !isAccess) ? keys : undefined,
    }
  },
  claims: {
    iss: 'Authorization server. A custom one has its keys at /v1/keys',
    cid: 'The client that asked for the token',
    uid: 'User id',
    idp: 'Identity provider',
  },
}
