import { expect, test } from 'vitest'
import { codesOf, findingOf, first } from '../../support/inspect.js'
import { encode, NOW, rsaKeys, signRsa } from '../../support/tokens.js'

const token = (claims, header) => signRsa({ iat: NOW, exp: NOW + 60, sub: 'u1', ...claims }, { kid: 'k1', ...header })
const POOL = 'https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_a'
const keycloak = token({ iss: 'https://sso.example.com/realms/demo', typ: 'Bearer', aud: 'account', azp: 'web' })
const cognito = token({ iss: POOL, token_use: 'access', client_id: 'web', scope: 'openid' })
const SIGNATURE = 'JsonWebTokenError: invalid signature'
const EXPIRED = 'TokenExpiredError: jwt expired'

test.each([
  ['keycloak-audience-mapper', keycloak, 'jwt audience invalid. expected: web', SIGNATURE],
  ['keycloak-hostname', keycloak, 'jwt issuer invalid. expected: http://keycloak:8080/realms/demo', EXPIRED],
  ['cognito-access-token-audience', cognito, 'jwt audience invalid. expected: web', SIGNATURE],
  ['cognito-admin-scope', cognito, 'Access Token does not have required scopes', 'Token use not allowed: access'],
  [
    'google-assertion-audience',
    token({ iss: 'a@b.iam.gserviceaccount.com', aud: 'api' }),
    'Invalid JWT: Failed audience check',
    'invalid_grant: Invalid JWT Signature.',
  ],
  [
    'alb-padding',
    `${token({}, { signer: 'arn:aws:elasticloadbalancing:eu-west-1:0:loadbalancer/app/a/1' })}==`,
    'JsonWebTokenError: invalid token',
    EXPIRED,
  ],
  [
    'convex-provider',
    token({ iss: 'https://id.example.com', aud: 'convex' }),
    'No auth provider found matching the given token',
    'Could not verify OIDC token claim',
  ],
  ['keycloak-audience-mapper', keycloak, 'InvalidAudienceError: Invalid audience', EXPIRED],
  ['cognito-access-token-audience', cognito, 'IDX10206: Unable to validate audience.', EXPIRED],
  ['cognito-access-token-audience', cognito, 'Token is missing the "aud" claim', 'Token is missing the "nbf" claim'],
  [
    'supabase-legacy-secret',
    token({ iss: 'https://demo.supabase.co/auth/v1', role: 'authenticated' }),
    'The specified alg value is not allowed',
    EXPIRED,
  ],
  [
    'apple-audience',
    token({ iss: 'https://appleid.apple.com', aud: 'a.app' }),
    'The audience in ID Token [a.app] does not match the expected audience',
    EXPIRED,
  ],
  ['hasura-claims-missing', token(), "claims key: 'x' not found", 'Could not verify JWT: JWTExpired'],
])('%s fires beside its own error only', async (code, pasted, own, unrelated) => {
  expect(await codesOf(`${own}\n${pasted}`, { keys: '' })).toContain(code)
  const codes = await codesOf(`${unrelated}\n${pasted}`, { keys: '' })
  expect(codes).toContain('logged-error')
  expect(codes).not.toContain(code)
})

test('the settings outrank a logged audience', async () => {
  const paste = `jwt audience invalid. expected: web\n${keycloak}`
  expect(await codesOf(paste, { audience: 'account' })).not.toContain('keycloak-audience-mapper')
})

test('a Graph token loses the fixes for both its audience and its signature', async () => {
  const graph = token({ iss: 'https://sts.windows.net/t1/', aud: 'https://graph.microsoft.com' })
  const options = { audience: 'api', keys: rsaKeys().pem }
  for (const code of ['token-invalid-audience', 'token-invalid-signature'])
    expect(await findingOf(code, graph, options)).toMatchObject({
      severity: 'error',
      fix: undefined,
      action: undefined,
    })
})

test.each(['short', 's'.repeat(32), 's'.repeat(64)])('no secret is advised for Auth0’s opaque token', async (keys) => {
  const header = encode({ alg: 'dir', enc: 'A256GCM', iss: 'https://demo.auth0.com/' })
  const { findings } = await first([header, '', 'A'.repeat(16), 'A'.repeat(40), 'A'.repeat(22)].join('.'), { keys })
  expect(findings.filter(({ fix }) => fix).map(({ code }) => code)).toEqual(['auth0-no-audience'])
})
