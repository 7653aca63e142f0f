import { asList } from '../jwt/checks/check.ts'
import type { Expectations } from '../jwt/verify/types.ts'
import { hasPrefix, textOf } from '../text/json.ts'
import { listOf, show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'
import { isLoggedBy, isSentTo, logSays } from './signs.ts'

const namesConvex = (aud: unknown) => aud === 'convex' || (Array.isArray(aud) && aud.includes('convex'))

/** The backend expects an audience, and it isn't Convex's. */
const isForAnother = ({ audience }: Expectations) => asList(audience).length > 0 && !namesConvex(audience)

export const convex: Issuer = {
  name: 'Convex',
  recognize({ claims: { aud, iss, sub } }) {
    if (aud !== 'convex' || !textOf(sub)?.includes('|')) return undefined
    if (!/^https:\/\/[a-z\d-]+(\.[a-z\d-]+)?\.convex\.site$/.test(textOf(iss) ?? '')) return undefined
    const jwksUrl = `${String(iss)}/.well-known/jwks.json`
    return { sort: 'ID', label: 'Convex Auth token', evidence: 'iss is a Convex deployment', jwksUrl }
  },
  takes: (subject) =>
    subject.token.claims !== undefined &&
    ((namesConvex(subject.claims.aud) && !isForAnother(subject.expected)) ||
      asList(subject.expected.audience).includes('convex') ||
      isLoggedBy(subject, convex.name) ||
      isSentTo(subject, /^\w+:\/\/[\w.-]+\.convex\.cloud(\/|$)/)),
  claims: { sub: "The user's id, then the session's" },
  rules: {
    // https://github.com/get-convex/convex-backend/issues/402
    'convex-aud-missing': ({ claims, found }) =>
      claims.aud === undefined && found.request?.status !== 200
        ? {
            about: ['aud'],
            message:
              "The token has no aud, so it matches no applicationID in Convex's auth.config.ts. Only a customJwt provider without one takes it.",
            fix: 'Have the issuer add it. With Clerk, turn on the Convex integration, or call getToken({ template: "convex" }).',
          }
        : undefined,
    // https://docs.convex.dev/auth/custom-auth
    'convex-provider'(subject) {
      const { aud, iss } = subject.claims
      if (aud === undefined || iss === undefined || !logSays(subject, 'No auth provider')) return undefined
      return {
        about: ['iss', 'aud'],
        message: `Convex takes this token only from a provider with the domain ${show(iss)} and an applicationID in ${show([aud].flat())}.`,
        fix: "Compare them with this deployment's auth.config.ts. A provider that you add lets in all its tokens with that aud.",
      }
    },
    // https://docs.convex.dev/auth/advanced/custom-jwt
    'convex-claims-missing'({ claims }) {
      const missing = ['sub', 'iss', 'exp', 'iat'].filter((name) => claims[name] === undefined)
      if (missing.length === 0) return undefined
      return {
        about: missing,
        message: `Convex needs ${listOf(missing)}, which the token lacks.`,
        fix: 'Add each where it is signed.',
      }
    },
    // https://unpkg.com/convex@1.34.1/src/server/authentication.ts
    'convex-algorithm': ({ header, claims, expected }) =>
      hasPrefix(header.alg, 'HS')
        ? {
            about: ['alg'],
            message: `Convex verifies with published keys, so it cannot check ${show(header.alg)}.`,
            fix: 'Sign with RS256, or with ES256 for a customJwt provider.',
            isRefused: namesConvex(claims.aud) && !isForAnother(expected),
          }
        : undefined,
  },
}
