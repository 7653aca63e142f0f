import { exportSPKI, generateKeyPair, SignJWT, type JWTPayload } from 'jose'
import { loopExample } from '../clerk/loop-example.ts'
import { labelThrowaway } from '../jwt/keys/throwaway.ts'
import { generateKey as generateSigningKey } from '../jwt/sign.ts'
import { throwawayAdminToken } from '../tinybird/token/static.ts'
import { utf8 } from '../text/bytes.ts'
import type { Expectations } from '../jwt/verify/types.ts'

export type ExampleName = 'valid' | 'expired' | 'azp' | 'skew' | 'loop' | 'm2m' | 'tinybird' | 'log' | 'unexplained'

export interface TokenExample {
  token: string
  key: string
  expected: Expectations
}

const PEM = /^-----BEGIN.*KEY-----/s
const ORIGIN = 'http://localhost:3000'
const ISSUER = 'https://example-app-42.clerk.accounts.dev'
const WORKSPACE = '5d1c7b0e-4f6a-4c8e-9b1d-2a7e3f9c6d40'

let keyPair: ReturnType<typeof generateKeyPair> | undefined

function sessionClaims(iat: number): JWTPayload {
  return {
    azp: ORIGIN,
    exp: iat + 60,
    fea: 'o:reports',
    fva: [7, -1],
    iat,
    iss: ISSUER,
    nbf: iat - 5,
    o: { id: 'org_acme', slg: 'acme', rol: 'admin', per: 'manage,read', fpm: '3' },
    pla: 'o:pro',
    sid: 'sess_2example',
    sub: 'user_2example',
    v: 2,
  }
}

async function signed(claims: JWTPayload, kid: string): Promise<TokenExample> {
  keyPair ??= generateKeyPair('RS256')
  const { privateKey, publicKey } = await keyPair
  return {
    token: await new SignJWT(claims).setProtectedHeader({ alg: 'RS256', kid, typ: 'JWT' }).sign(privateKey),
    key: labelThrowaway(await exportSPKI(publicKey)),
    expected: {},
  }
}

async function clerkExample(claims: JWTPayload, expected: Expectations = {}): Promise<TokenExample> {
  const example = await signed(claims, 'ins_2example')
  return { ...example, expected: { authorizedParties: [ORIGIN], acceptsToken: ['session_token'], ...expected } }
}

/** A call to an API that was answered with 401, and what the server logged, if anything. */
async function refusedCall(now: number, logged = ''): Promise<TokenExample> {
  const claims = { iss: 'https://id.example.com/', sub: 'u1', aud: 'orders-api', iat: now, exp: now + 3600 }
  const example = await signed(claims, 'k1')
  const request = `GET /orders HTTP/1.1\nHost: api.example.com\nAuthorization: Bearer ${example.token}`
  return { ...example, token: `${request}\n\nHTTP/1.1 401 Unauthorized\n\n${logged}`.trimEnd() }
}

/** A private key or a secret. For Tinybird, the secret is shaped like an admin token of the workspace. */
export async function generateKey(algorithm: string, workspace?: string): Promise<string> {
  return workspace && algorithm.startsWith('HS') ? throwawayAdminToken(workspace) : generateSigningKey(algorithm)
}

async function tinybirdExample(now: number): Promise<TokenExample> {
  const key = throwawayAdminToken(WORKSPACE)
  const scopes = ['top_pages', 'daily_totals', 'recent_visits'].map((resource) => ({
    type: 'PIPES:READ',
    resource,
    fixed_params: { org_id: 'org_acme' },
  }))
  const claims = { workspace_id: WORKSPACE, name: 'dashboard', iat: now, exp: now + 3600, scopes, limits: { rps: 10 } }
  return {
    token: await new SignJWT(claims).setProtectedHeader({ alg: 'HS256', typ: 'JWT' }).sign(utf8(key)),
    key,
    expected: {},
  }
}

/** Signed on the spot with a throwaway key, so that its times are current. */
export function tokenExample(name: ExampleName, nowMs: number): Promise<TokenExample> {
  const now = Math.floor(nowMs / 1000)
  switch (name) {
    case 'valid':
      return clerkExample(sessionClaims(now))
    case 'expired':
      return clerkExample(sessionClaims(now - 100))
    case 'azp':
      return clerkExample(sessionClaims(now), { authorizedParties: [`${ORIGIN}/`] })
    case 'skew':
      return clerkExample(sessionClaims(now + 90))
    case 'loop':
      return loopExample(nowMs).then(({ har, key }) => ({
        token: har,
        key: key.replace(PEM, labelThrowaway),
        expected: {},
      }))
    case 'm2m':
      return clerkExample({
        iss: ISSUER,
        sub: 'mch_2billing',
        jti: 'mt_2example',
        scopes: 'mch_2api',
        iat: now,
        nbf: now - 5,
        exp: now + 3600,
      })
    case 'log':
      return refusedCall(now, 'JsonWebTokenError: jwt audience invalid. expected: https://orders-api')
    case 'unexplained':
      return refusedCall(now)
    case 'tinybird':
      return tinybirdExample(now)
  }
}
