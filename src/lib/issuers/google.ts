import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

export const ISSUERS = ['https://accounts.google.com', 'accounts.google.com']
const ACCOUNT = /^[\w.-]+@[a-z\d.-]+\.gserviceaccount\.com$/

export const google: Issuer = {
  name: 'Google',
  recognize({ claims }) {
    const iss = textOf(claims.iss) ?? ''
    if (ISSUERS.includes(iss))
      return {
        sort: 'ID',
        evidence: 'iss is accounts.google.com',
        jwksUrl: 'https://www.googleapis.com/oauth2/v3/certs',
      }
    if (!iss.endsWith('.gserviceaccount.com') || !ACCOUNT.test(iss)) return undefined
    const jwksUrl = `https://www.googleapis.com/service_accounts/v1/jwk/${iss}`
    return { sort: 'custom', label: 'Google service account JWT', evidence: 'iss is a service account', jwksUrl }
  },
  opaque: [
    {
      pattern: /ya29\.[\w-][\w.-]{18,}[\w-]/,
      label: 'Google access token',
      sort: 'access',
      message: 'A Google access token is opaque, not a JWT: only Google can check it.',
      fix: 'To verify a sign-in, send the ID token (id_token).',
    },
    {
      pattern: /1\/\/0[\w-]{40,}/,
      label: 'Google refresh token',
      sort: 'refresh',
      message: "A Google refresh token is opaque: it is only for Google's token endpoint.",
    },
  ],
  claims: {
    hd: 'Workspace domain',
    at_hash: 'Hash of the access token',
  },
}
