import type { Advice, Vendor } from '../../jwt/vendor.ts'
import { hasPrefix, isObject, textOf, type JsonObject } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import { tinybirdMeanings } from './meanings.ts'
import { tinybirdBackend } from './profile.ts'
import { decodeStaticToken } from './static.ts'

function tinybirdEvidence(
  { scopes, workspace_id, name, sub, sid }: JsonObject,
  { alg }: JsonObject,
): string | undefined {
  // An RSA token of a sign-in session is its issuer's, whatever its custom claims are called.
  if (hasPrefix(sid, 'sess_') && hasPrefix(alg, 'RS')) return undefined
  const list: unknown[] = Array.isArray(scopes) ? scopes : [scopes]
  const type = list
    .map((scope) => textOf(isObject(scope) ? scope.type : scope))
    .find((text) => text && /^(PIPES?|DATASOURCES?):[A-Z]/.test(text))
  if (type) return `${workspace_id === undefined ? 'it has' : 'it has workspace_id and'} a scope of type ${show(type)}`
  if (workspace_id === undefined) return undefined
  if (Array.isArray(scopes) && scopes.every((scope) => typeof scope === 'object'))
    return 'it has workspace_id and a list of scopes'
  const isBare = name !== undefined && scopes === undefined && sub === undefined && (alg ?? 'HS256') === 'HS256'
  return isBare ? 'it has workspace_id and name, and no subject' : undefined
}

const askForAdminToken: Advice = (finding) => [{ ...finding, fix: 'Paste the workspace admin token into Key.' }]

export const tinybird: Vendor = {
  name: 'Tinybird',
  recognize(token) {
    if (token.format === 'opaque') return token.recognition.kind === 'tinybird_static' ? token.recognition : undefined
    const evidence = token.format === 'jws' && token.claims && tinybirdEvidence(token.claims, token.header)
    return evidence ? { kind: 'tinybird_jwt', label: 'Tinybird JWT', evidence } : undefined
  },
  backend: tinybirdBackend,
  advice: {
    'key-missing': askForAdminToken,
    'key-type-mismatch': askForAdminToken,
    'token-invalid-signature': (finding) => {
      const fix =
        'Sign with the workspace admin token, not your personal one. If that token was refreshed, the JWTs signed before no longer work.'
      return finding.fix ? [{ ...finding, fix }] : undefined
    },
  },
  meanings: tinybirdMeanings,
  decodeOpaque: decodeStaticToken,
  errors: async () => (await import('./errors.ts')).TINYBIRD_ERRORS,
}
