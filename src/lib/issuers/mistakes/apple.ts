import type { ErrorText } from '../../jwt/error-text.ts'
import { textOf } from '../../text/json.ts'
import { duration } from '../../text/time.ts'
import { show } from '../../text/wording.ts'
import { APPLE } from '../apple.ts'
import type { Rules } from '../issuer.ts'
import { logSays, missesAudience, secondsBetween } from '../signs.ts'

const SIX_MONTHS = 15_777_000
const isTenCharacterId = (value: unknown) => /^[A-Z\d]{10}$/.test(textOf(value) ?? '')

export const APPLE_RULES: Rules = {
  // https://github.com/mikebronner/laravel-sign-in-with-apple/issues/9
  'apple-secret-lifetime': ({ sort, claims, nowMs }) => {
    const left = secondsBetween(nowMs / 1000, claims.exp)
    if (sort !== 'client secret' || !(left > SIX_MONTHS)) return undefined
    return {
      about: ['exp'],
      message: `exp is ${duration(left * 1000)} away. Apple answers invalid_client beyond 6 months (${SIX_MONTHS} s).`,
      fix: 'Sign a shorter one, and renew it in time.',
      isRefused: true,
    }
  },
  // https://github.com/better-auth/better-auth/issues/1522
  'apple-secret-expired': ({ sort, claims, nowMs }) => {
    if (sort !== 'client secret' || !(secondsBetween(claims.exp, nowMs / 1000) >= 0)) return undefined
    return {
      about: ['exp'],
      message: 'Apple answers invalid_client once a client secret has expired, after 6 months at most.',
      fix: 'Sign a new one with your .p8 key.',
    }
  },
  // https://fluffy.es/how-to-solve-invalid_client-error-in-sign-in-with-apple/
  // https://samwize.com/2023/07/07/guide-to-apple-sign-in/
  'apple-secret-fields': ({ sort, header: { alg, kid }, claims: { iss, sub, aud } }) => {
    if (sort !== 'client secret') return undefined
    // Decoded claims come without their header.
    const hasHeader = alg !== undefined
    const isBareId = sub && sub !== iss && !textOf(sub)?.startsWith(`${textOf(iss)}.`)
    const faults = Object.entries({
      alg: hasHeader && alg !== 'ES256' && `alg is ${show(alg)}, not ES256.`,
      kid: hasHeader && !isTenCharacterId(kid) && `kid is ${show(kid)}, not the 10-character Key ID of the .p8 file.`,
      iss: !isTenCharacterId(iss) && `iss is ${show(iss)}, not a 10-character Team ID.`,
      sub: !isBareId && `sub is ${show(sub)}, not the bare bundle ID or Services ID.`,
      aud: ![aud].flat().includes(APPLE) && `aud is ${show(aud)}, not ${APPLE}.`,
    }).filter(([, fault]) => fault)
    if (faults.length === 0) return undefined
    return {
      about: faults.map(([name]) => name),
      message: faults.map(([, fault]) => fault).join(' '),
      fix: 'Sign it again, or expect invalid_client.',
      isRefused: hasHeader && (alg !== 'ES256' || !kid),
    }
  },
  // https://github.com/SocialiteProviders/Providers/pull/1492
  'apple-audience': (subject) => {
    if (subject.sort !== 'ID' || !missesAudience(subject)) return undefined
    return {
      about: ['aud'],
      message: 'aud is the bundle ID after a native sign-in, and the Services ID after one on the web or Android.',
      fix: `Allow ${show(subject.claims.aud)} only if it is yours: it lets in every sign-in to that app.`,
    }
  },
  // https://github.com/firebase/firebase-ios-sdk/issues/15571
  'apple-nonce': (subject) => {
    const { nonce } = subject.claims
    if (subject.sort !== 'ID' || !logSays(subject, 'raw nonce') || !nonce || /^[a-f\d]{64}$/.test(textOf(nonce) ?? ''))
      return undefined
    return {
      about: ['nonce'],
      message: `nonce is ${show(nonce)}, not a SHA-256 hash in lower-case hex, which Firebase expects.`,
    }
  },
}

export const APPLE_ERRORS: ErrorText[] = [
  {
    text: 'invalid_client',
    near: ['appleid.apple.com'],
    cause:
      'Apple refused the client secret: it has expired, lasts over 6 months, or its kid, Team ID, sub or signature is wrong.',
    fix: "Paste it here. Its sub must be the request's client_id: the bundle ID for an app, the Services ID for the web.",
  },
  {
    text: 'does not match the SHA256 hash of the raw nonce',
    cause: "The token's nonce is not the hash of the nonce that Firebase got.",
    fix: 'Give Apple the SHA-256 in hex, and Firebase the raw nonce.',
  },
]
