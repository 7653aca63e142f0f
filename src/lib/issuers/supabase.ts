import { asList } from '../jwt/checks/check.ts'
import type { Subject } from '../jwt/verify/types.ts'
import { hasPrefix, textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'
import { isLoggedBy, isSentTo, logBlames, logSays } from './signs.ts'

const HOSTED_ISSUER = /^https:\/\/[a-z\d]+\.supabase\.co\/auth\/v1$/
const BYPASSES_RLS = 'It bypasses row level security: keep it on the server.'

const isOwn = ({ issuer }: Subject) => issuer === 'Supabase'
const isInApikeyHeader = ({ found }: Subject) => /apikey/i.test(found.source)
const isKeyInQuestion = (subject: Subject) => subject.keyring.keys.length > 0 || logBlames(subject, 'algorithm')
const expectsUser = ({ expected }: Subject) => asList(expected.audience).includes('authenticated')

export const supabase: Issuer = {
  name: 'Supabase',
  recognize({ header, claims }) {
    const { role, aud } = claims
    if (typeof role !== 'string') return undefined
    const iss = textOf(claims.iss) ?? ''
    if (/^supabase(-demo)?$/.test(iss) && (role === 'anon' || role === 'service_role'))
      return { sort: 'API key', label: `Supabase ${role} key`, evidence: `iss is ${iss} and role is ${role}` }
    if (HOSTED_ISSUER.test(iss)) {
      const jwksUrl = hasPrefix(header.alg, 'HS') ? undefined : `${iss}/.well-known/jwks.json`
      return { sort: 'access', evidence: 'iss is a Supabase project', jwksUrl }
    }
    if (aud !== 'authenticated' || !(iss.endsWith('/auth/v1') || claims.session_id)) return undefined
    return { sort: 'access', evidence: 'it has the aud and claims of Supabase Auth' }
  },
  opaque: [
    {
      pattern: /sb_publishable_[\w-]{20,}/,
      label: 'Supabase publishable key',
      sort: 'API key',
      message: "It isn't a JWT, and names no user. It belongs in the apikey header.",
    },
    {
      pattern: /sb_secret_[\w-]{20,}/,
      label: 'Supabase secret key',
      sort: 'API key',
      message: `It isn't a JWT, and belongs in the apikey header. ${BYPASSES_RLS}`,
    },
  ],
  takes: (subject) =>
    subject.token.claims !== undefined &&
    (subject.claims.aud === 'authenticated' ||
      expectsUser(subject) ||
      isLoggedBy(subject, supabase.name) ||
      isSentTo(subject, /^\w+:\/\/\w+\.supabase\.co\/(rest|storage|realtime|graphql)\/v1/)),
  claims: {
    role: (role) => ['Postgres role', ...(role === 'service_role' ? [BYPASSES_RLS] : [])],
    ref: 'Project',
    aal: 'Assurance level: aal2 after a second factor',
    app_metadata: 'Set by the server only',
    user_metadata: 'The user can change it: never authorize by it',
  },
  rules: {
    // https://github.com/supabase/cli/issues/4726
    'supabase-legacy-secret'(subject) {
      const { header, keyring } = subject
      const hasOnlySecrets = isKeyInQuestion(subject) && keyring.keys.every(({ secret }) => secret)
      if (!isOwn(subject) || !/^(ES|RS|Ed)/.test(textOf(header.alg) ?? '') || !hasOnlySecrets) return undefined
      return {
        about: ['alg', 'key', 'signature'],
        message: 'The project signs with an asymmetric key, so the legacy JWT secret cannot verify this token.',
        fix: "Verify with the project's /auth/v1/.well-known/jwks.json.",
      }
    },
    // https://supabase.com/docs/guides/auth/jwts
    'supabase-needs-jwt-secret'(subject) {
      const { header, keyring, signature } = subject
      if (!isOwn(subject) || header.alg !== 'HS256' || signature.status === 'valid') return undefined
      const hasOnlyOtherKeys = keyring.keys.every(
        ({ jwk, secret }) => jwk.kty !== 'oct' || /^(eyJ|sb_)/.test(secret?.text ?? ''),
      )
      if (!isKeyInQuestion(subject) || !hasOnlyOtherKeys || isInApikeyHeader(subject)) return undefined
      return {
        about: ['signature', 'key', 'kid', 'alg'],
        message:
          "Only the project's JWT secret verifies this token. An API key doesn't, and the secret isn't in the JWKS.",
        fix: 'Use the JWT secret, or ask Supabase with getUser(token).',
      }
    },
    // https://supabase.com/docs/guides/troubleshooting/auth-error-401-invalid-claim-missing-sub--AFwMR
    'supabase-key-as-user'(subject) {
      const { request } = subject.found
      if (!isOwn(subject) || subject.sort !== 'API key' || isInApikeyHeader(subject)) return undefined
      if (!expectsUser(subject) && !logSays(subject, 'missing sub') && !request?.url.endsWith('/auth/v1/user'))
        return undefined
      return {
        about: ['sub', 'aud'],
        message: "This is an API key. It has no sub, so it doesn't identify a user.",
        fix: "Send the session's access_token.",
        corrects: ['token-invalid-audience'],
      }
    },
    // https://supabase.com/docs/guides/auth/third-party/clerk
    'supabase-role-missing': ({ claims, token }) =>
      token.claims && claims.role === undefined
        ? {
            about: ['role'],
            message: 'The token has no role, so Supabase policies for authenticated users do not apply to it.',
            fix: 'Have the issuer add "role": "authenticated". In Clerk, turn on the Supabase integration.',
          }
        : undefined,
  },
}
