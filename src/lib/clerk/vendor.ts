import type { Vendor } from '../jwt/vendor.ts'
import { backendObject } from './claims.ts'
import { adviseOnIssuer, checkInstance, checkTemplateUse } from './instance.ts'
import { readClerkKey, readPublishableKey, warnOfSecret } from './keys.ts'
import { clerkMeanings } from './meanings.ts'
import { decodeClerkOpaque } from './opaque.ts'
import { clerkBackend } from './profile.ts'
import { recognizeClerkToken } from './recognize.ts'

export const clerk: Vendor = {
  name: 'Clerk',
  recognize: recognizeClerkToken,
  backend: clerkBackend,
  checks: [checkTemplateUse, checkInstance],
  advice: {
    'token-invalid-issuer': adviseOnIssuer,
    'token-expired': (finding, { kind, found }) => {
      const isInCookie = found.source.startsWith('cookie')
      const fix = isInCookie
        ? 'Session tokens live 60 s, and Clerk renews the cookie only while your app is open in an active tab.'
        : 'Session tokens live 60 s: call getToken() for each request and never cache the result.'
      return kind === 'session_token' ? [{ ...finding, fix }] : undefined
    },
    'azp-missing': (finding) => {
      const message =
        'The token has no azp. Clerk leaves it out when it gets no Origin header: on a page load, from a native app or from the Backend API.'
      return [{ ...finding, message, headline: message }]
    },
    'kid-not-found': (finding) => {
      const fix = 'The token and the keys come from different Clerk instances, usually development against production.'
      return [{ ...finding, fix }]
    },
  },
  meanings: clerkMeanings,
  backendObject: ({ kind, findings }, claims) =>
    backendObject(
      kind,
      claims,
      findings.some(({ code }) => code === 'token-expired'),
    ),
  prefixed: [
    // Not a name in snake case or camel case that happens to start so.
    { pattern: /(?:mt|oat|ak)_(?=[a-z]*[A-Z\d])(?!(?:[A-Z][a-z]{3,}){2})[A-Za-z\d]{16,}(?!\w)/ },
    { pattern: /pk_(?:test|live)_[\w+/-]+={0,2}/, confirm: (text) => readPublishableKey(text) !== undefined },
    { pattern: /(?:sk_(?:test|live)|whsec)_[\w+/]{8,}={0,2}/, warn: warnOfSecret },
  ],
  decodeOpaque: decodeClerkOpaque,
  readKey: readClerkKey,
  errors: async () => (await import('./errors.ts')).CLERK_ERRORS,
}
