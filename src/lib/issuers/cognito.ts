import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

const POOL = /^https:\/\/(?:issuer-)?cognito-idp\.[a-z]{2}(?:-[a-z]+)+-\d\.amazonaws\.com\/[\w-]+$/
const REFRESH_HEADER = '{"cty":"JWT","enc":"A256GCM","alg":"RSA-OAEP"}'

export const cognito: Issuer = {
  name: 'Amazon Cognito',
  recognize({ header, claims }) {
    if (header.alg === 'RSA-OAEP' && JSON.stringify(header) === REFRESH_HEADER) {
      const label = 'Encrypted token, probably a Cognito refresh token'
      return { sort: 'refresh', label, evidence: 'its header is the one that Cognito writes' }
    }
    const iss = textOf(claims.iss)
    if (!iss || !POOL.test(iss)) return undefined
    const sort = claims.token_use === 'id' ? 'ID' : 'access'
    return { sort, evidence: 'iss is a Cognito user pool', jwksUrl: `${iss}/.well-known/jwks.json` }
  },
  claims: {
    token_use: 'Whether it is an ID or an access token',
    origin_jti: 'Ties it to its refresh token, for revocation',
  },
}
