import type { ErrorText } from '../../jwt/error-text.ts'
import type { Subject } from '../../jwt/verify/types.ts'
import { show } from '../../text/wording.ts'
import { cookieName, authjs } from '../authjs.ts'
import type { Rules } from '../issuer.ts'
import { isLoggedBy, logBlames } from '../signs.ts'

const hasSecret = ({ keyring }: Subject) => keyring.keys.some(({ secret }) => secret)
const said = ({ signature }: Subject, code: string) => signature.findings.find((each) => each.code === code)?.message

export const AUTHJS_RULES: Rules = {
  // https://github.com/nextauthjs/next-auth/issues/8368
  'authjs-secret-or-salt': (subject) =>
    said(subject, 'decryption-failed') && hasSecret(subject)
      ? {
          about: ['signature', 'key'],
          message:
            "This secret doesn't decrypt the session the way Auth.js or NextAuth would. Either the secret or the salt differs.",
          fix: 'Use the AUTH_SECRET or NEXTAUTH_SECRET of the app that set it. The salt is the name of the cookie: paste name=value.',
          corrects: ['decryption-failed'],
        }
      : undefined,
  // https://github.com/nowaythatworked/auth-astro/issues/48
  'authjs-salt-differs'(subject) {
    const name = cookieName(subject.found.source)
    const salt = /the salt "(.+?)"/.exec(said(subject, 'token-decrypted') ?? '')?.[1]
    if (!name || !salt || salt === name) return undefined
    return {
      about: ['signature', 'key'],
      message: `The secret is right, but the salt was ${show(salt)}. Auth.js salts with the cookie's name, ${show(name)}.`,
      fix: 'Use one name where it is written and read. In getToken, secureCookie: true selects the __Secure- name.',
    }
  },
  // https://github.com/nextauthjs/next-auth/issues/5904
  'authjs-not-signed'(subject) {
    const { token, keyring } = subject
    const hasOnlyKeyPairs = keyring.keys.length > 0 && keyring.keys.every(({ jwk }) => jwk.kty !== 'oct')
    const isGivenToVerifier = logBlames(subject, 'form', 'algorithm') && !isLoggedBy(subject, authjs.name)
    if (token.format !== 'jwe' || !(hasOnlyKeyPairs || isGivenToVerifier)) return undefined
    return {
      about: ['format', 'alg', 'key'],
      message: 'Auth.js encrypts its session and signs nothing, so no JWT verifier or public key reads it.',
      fix: "Open it with Auth.js's decode and AUTH_SECRET, or send your API a signed token instead.",
    }
  },
  // https://unpkg.com/next-auth@3.29.10/dist/lib/jwt.js
  'authjs-derived-signing-key': ({ header, signature }) =>
    header.alg === 'HS512' && signature.status === 'invalid'
      ? {
          about: ['signature'],
          message:
            'NextAuth 3 signs with a key derived from the secret, which is not tried here. The secret may be right.',
          fix: 'Set jwt.signingKey, and verify with that JWK.',
          corrects: ['token-invalid-signature'],
        }
      : undefined,
}

export const AUTHJS_ERRORS: ErrorText[] = [
  {
    text: 'no matching decryption secret',
    cause: 'The cookie was made with another AUTH_SECRET, or under another name, which is its salt.',
    fix: 'Use one secret and cookie name everywhere, then sign in again.',
  },
  {
    text: ['JWT_SESSION_ERROR', 'JWTSessionError'],
    cause: 'The session cookie could not be read. Most often the secret changed, or another app on this host set it.',
    fix: 'Set a fixed AUTH_SECRET or NEXTAUTH_SECRET, and delete the cookie.',
  },
]
