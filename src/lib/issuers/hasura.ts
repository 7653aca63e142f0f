import type { Subject } from '../jwt/verify/types.ts'
import { isObject, parseObject, type JsonObject } from '../text/json.ts'
import { listOf, show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'
import { isLoggedBy, isSentTo, logSays } from './signs.ts'

const NAMESPACE = 'https://hasura.io/jwt/claims'
const DDN_NAMESPACE = 'claims.jwt.hasura.io'
export const DEFAULT_ROLE = 'x-hasura-default-role'
export const ALLOWED_ROLES = 'x-hasura-allowed-roles'

/** Hasura reads their names in any case. Undefined where neither default namespace holds an object. */
function sessionVariables({ claims }: Subject): JsonObject | undefined {
  const held = claims[NAMESPACE] ?? claims[DDN_NAMESPACE]
  const fields = typeof held === 'string' ? parseObject(held) : held
  if (!isObject(fields)) return undefined
  const entries = Object.entries(fields).map(([name, value]) => [name.toLowerCase(), value] as const)
  return Object.fromEntries(entries.filter(([name]) => name.startsWith('x-hasura-')))
}

// No rule refuses: a claims_map or claims_namespace, which no token shows, may read the claims from elsewhere.
export const hasura: Issuer = {
  name: 'Hasura',
  takes: (subject) =>
    subject.token.claims !== undefined &&
    (NAMESPACE in subject.claims ||
      DDN_NAMESPACE in subject.claims ||
      isLoggedBy(subject, hasura.name) ||
      isSentTo(subject, /^\w+:\/\/[\w.-]+\.hasura\.app(\/|$)/)),
  rules: {
    // https://github.com/hasura/graphql-engine/issues/3589
    'hasura-claims-missing': (subject) =>
      sessionVariables(subject)
        ? undefined
        : {
            about: [NAMESPACE],
            message: `The token has no object at ${NAMESPACE}, where Hasura looks by default.`,
            fix: 'Add it at the issuer and get a new token, or set claims_namespace or claims_map.',
          },
    // https://hasura.io/docs/3.0/auth/jwt/jwt-mode
    'hasura-roles'(subject) {
      const variables = sessionVariables(subject)
      if (!variables) return undefined
      const { [DEFAULT_ROLE]: role, [ALLOWED_ROLES]: allowed } = variables
      if (typeof role === 'string' && Array.isArray(allowed) && allowed.includes(role)) return undefined
      return {
        about: [NAMESPACE],
        message: `${DEFAULT_ROLE} is ${show(role)} and ${ALLOWED_ROLES} is ${show(allowed)}. Hasura needs a role, and an array that holds it.`,
        fix: 'Set both at the issuer. The user can act as any role in the array.',
      }
    },
    // https://github.com/hasura/graphql-engine/issues/3201 and /5558
    'hasura-not-string'(subject) {
      if (!(NAMESPACE in subject.claims)) return undefined
      const names = Object.entries(sessionVariables(subject) ?? {})
        .filter(([name, value]) => name !== ALLOWED_ROLES && typeof value !== 'string')
        .map(([name]) => show(name))
      if (names.length === 0) return undefined
      return {
        about: [NAMESPACE],
        message: `Hasura takes only a string in ${listOf(names.slice(0, 5))}.`,
        fix: 'Write a number as "42", and a list as a Postgres array: "{a,b}".',
      }
    },
    // https://hasura.io/docs/latest/auth/authentication/jwt/
    'hasura-claims-format': (subject) =>
      typeof subject.claims[NAMESPACE] === 'string' && logSays(subject, 'claims_format')
        ? {
            about: [NAMESPACE],
            message: 'The Hasura claims are a string, not an object.',
            fix: 'Check that claims_format is stringified_json.',
          }
        : undefined,
  },
}
