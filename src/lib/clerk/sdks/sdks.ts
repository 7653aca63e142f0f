import type { HttpResponse } from '../../http/exchange.ts'
import { shorten } from '../../text/wording.ts'

/** One of Clerk's backend SDKs. What isn't set here is as in the JavaScript one. */
export interface Sdk {
  name: string
  /** Matches its package, its class names or its own way of printing an error. */
  inText: RegExp
  /** Matches a response header, as `name: value`, of the servers that it runs on. */
  inResponse?: RegExp
  skewMs?: number
  /** The skew counts only for `exp`. */
  hasNoEarlySkew?: boolean
  azp?: 'optional' | 'unchecked'
  /** `strict`: the token has an `aud` exactly when an audience is set. */
  aud?: 'strict' | 'unchecked'
  takesTemplateTokens?: boolean
  /** Set where it has no handshake, and simply reads a token from these places. */
  reads?: 'header' | 'header or cookie'
}

const JAVASCRIPT: Sdk = {
  name: 'JavaScript',
  inText: /@clerk\/(?:backend|express|fastify)|clerkMiddleware|token-carrier=/,
  inResponse: /^x-powered-by: (?:Next\.js|Express)/i,
}

const SDKS: Sdk[] = [
  {
    name: 'Python',
    inText: /clerk[_-]backend[_-]api|authenticate_request\(|ErrorReason\.\w+: \(|reason=\('/,
    inResponse: /^server: (?:uvicorn|gunicorn|hypercorn|daphne|granian|werkzeug|WSGIServer|waitress)/i,
    aud: 'strict',
    takesTemplateTokens: true,
    reads: 'header or cookie',
  },
  {
    name: 'Java',
    inText: /com\.clerk\b/,
    inResponse: /^(?:server: (?:Jetty|Apache-Coyote)|set-cookie: JSESSIONID=)/i,
    azp: 'optional',
    reads: 'header or cookie',
  },
  {
    name: 'C#',
    inText: /Clerk\.BackendAPI|AuthenticateRequestAsync/,
    inResponse: /^(?:server: Kestrel|x-powered-by: ASP\.NET)/i,
    azp: 'optional',
    reads: 'header or cookie',
  },
  {
    name: 'Go',
    inText: /clerk-sdk-go|clerkhttp\.|HeaderAuthorization\(|go-jose\/go-jose/,
    skewMs: 0,
    azp: 'optional',
    aud: 'unchecked',
    reads: 'header',
  },
  {
    name: 'Ruby',
    inText: /clerk-sdk-ruby|Clerk::[A-Z]/,
    inResponse: /^x-runtime: /,
    hasNoEarlySkew: true,
    azp: 'unchecked',
    aud: 'unchecked',
  },
  JAVASCRIPT,
]

export interface ShownSdk extends Sdk {
  /** What in the paste shows it. */
  evidence: string
}

/** A name in a log or in code says more than the kind of server does. Undefined where the paste shows no SDK. */
export function sdkShownBy(text: string, response: HttpResponse | undefined): ShownSdk | undefined {
  const headers = response?.headers.map((header) => header.join(': ')) ?? []
  // Only the SDKs with a handshake send these.
  const hasAuthStatus = headers.some((header) => header.startsWith('x-clerk-auth-'))
  const candidates = SDKS.filter(({ reads }) => !hasAuthStatus || !reads)
  // JavaScript comes last, since its names may come from a frontend that calls another backend.
  for (const sdk of candidates.filter((each) => each !== JAVASCRIPT)) {
    const named = sdk.inText.exec(text)?.[0]
    if (named) return { ...sdk, evidence: shorten(named, 40) }
  }
  for (const sdk of candidates) {
    const named = headers.map((header) => sdk.inResponse?.exec(header)?.[0]).find(Boolean)
    if (named) return { ...sdk, evidence: named.trim() }
  }
  return hasAuthStatus || JAVASCRIPT.inText.test(text) ? { ...JAVASCRIPT, evidence: '' } : undefined
}
