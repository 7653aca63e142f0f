import { createHmac, generateKeyPairSync, sign } from 'node:crypto'

export const NOW = 1_790_000_000
export const now = new Date(NOW * 1000)
export const ORIGIN = 'http://localhost:3000'
export const ISSUER = 'https://demo.clerk.accounts.dev'

export const encode = (value) =>
  Buffer.from(typeof value === 'string' ? value : JSON.stringify(value)).toString('base64url')

export function rsaKeys(kid = 'ins_1', modulusLength = 2048) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength })
  const pem = publicKey.export({ type: 'spki', format: 'pem' })
  return { publicKey, privateKey, pem, jwk: { ...publicKey.export({ format: 'jwk' }), kid, use: 'sig', alg: 'RS256' } }
}

export const rsa = rsaKeys()

export function signRsa(claims, header = {}, keys = rsa) {
  const input = `${encode({ alg: 'RS256', typ: 'JWT', kid: 'ins_1', ...header })}.${encode(claims)}`
  const hash = `sha${/^RS(\d+)$/.exec(header.alg)?.[1] ?? 256}`
  return `${input}.${sign(hash, Buffer.from(input), keys.privateKey).toString('base64url')}`
}

export function signHmac(claims, secret, header = { alg: 'HS256', typ: 'JWT' }) {
  const input = `${encode(header)}.${encode(claims)}`
  return `${input}.${createHmac('sha256', secret).update(input).digest('base64url')}`
}

export const sessionClaims = (iat = NOW) => ({
  iss: ISSUER,
  sub: 'user_1',
  sid: 'sess_1',
  azp: ORIGIN,
  iat,
  nbf: iat - 5,
  exp: iat + 60,
})

export const session = (changes = {}, header = {}, keys = rsa) =>
  signRsa({ ...sessionClaims(), ...changes }, header, keys)

export const adminToken = (id = 'admin') => `p.${encode({ u: 'ws-1', id, host: 'eu' })}.${encode(id.padEnd(32, '-'))}`

export function tinybirdJwt(changes = {}, secret = adminToken(), header) {
  const scopes = [{ type: 'PIPES:READ', resource: 'top', fixed_params: { org_id: 'acme' } }]
  return signHmac({ workspace_id: 'ws-1', name: 'web', exp: NOW + 60, scopes, ...changes }, secret, header)
}

export const publishableKey = (host = 'demo.clerk.accounts.dev', mode = 'test') => `pk_${mode}_${btoa(`${host}$`)}`
