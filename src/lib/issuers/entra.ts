import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

const HOST = /sts\.windows\.net|login\.microsoftonline\.(?:com|us)|[\w-]+\.(?:ciam|b2c)login\.com/
/** https://login.microsoftonline.com/TENANT/v2.0, or https://sts.windows.net/TENANT/ for v1. */
const ISSUER = new RegExp(String.raw`^https://(${HOST.source})/([\w{}.-]+)(/v2\.0)?/?$`)
const GRAPH_ID = '00000003-0000-0000-c000-000000000000'
const GRAPH_URL = /^https:\/\/graph\.microsoft\.(?:com|us)(?:\/|$)/
export function readIssuer(iss: unknown) {
  const [, host, tenant, v2] = ISSUER.exec(textOf(iss) ?? '') ?? []
  return { host, tenant, version: v2 ? 2 : 1 }
}
export const isGraph = (value: unknown) => value === GRAPH_ID || GRAPH_URL.test(textOf(value) ?? '')

export const entra: Issuer = {
  name: 'Microsoft Entra',
  recognize({ claims: { iss, aud, scp, azp, appid } }) {
    const { host, tenant, version } = readIssuer(iss)
    if (!host) return undefined
    const isAccess = scp || azp || appid || isGraph(aud) || textOf(aud)?.includes('://')
    const isGlobal = host === 'sts.windows.net' || host === 'login.microsoftonline.com'
    const keys = `https://login.microsoftonline.com/${tenant}/discovery/${version === 2 ? 'v2.0/' : ''}keys`
    return {
      sort: isAccess ? 'access' : 'ID',
      evidence: `its iss is on ${host}`,
      jwksUrl: isGlobal && !isGraph(aud) ? keys : undefined,
    }
  },
  claims: {
    tid: 'Tenant',
    oid: 'The user or app, the same across the tenant',
    appid: 'The app that asked for the token',
    roles: 'App roles',
    ver: "Token version, set by the API's registration",
  },
}
