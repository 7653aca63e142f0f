import { SignJWT } from 'jose'
import { isError, type Finding } from '../../finding.ts'
import { digestOf, toBase64url, utf8 } from '../../text/bytes.ts'
import { fieldsOf, parseObject, type JsonObject } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import type { Credentials, Identity } from '../endpoint/authorize.ts'
import { declaredScopes, readScopes } from '../endpoint/static-scopes.ts'
import type { Resources } from '../project/resources.ts'
import { isResourceId, type Scope } from '../token/scopes.ts'
import { decodeStaticToken, throwawayAdminToken } from '../token/static.ts'
import { Refusal } from './api.ts'

/** It comes from outside, since it knows other vendors' tokens too. */
export type Identify = (credentials: Credentials) => Promise<Identity>

export interface StaticToken {
  name: string
  token: string
  scopes: Scope[]
}

/** The holder of a token that was accepted. */
export interface Caller extends Identity {
  scopes: Scope[]
  /** A JWT's claims. */
  claims?: JsonObject
}

const MAX_VERIFIED = 1000

/** An id in the shape of a UUID, the same for the same text. */
async function idFrom(text: string): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', utf8(text)))
  const hex = Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('')
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}

const invalidToken = (cause: string, fix?: string) =>
  new Refusal(403, `invalid authentication token. ${cause}`, { cause, fix })

/** A workspace's tokens. All follow from the admin token, so they stay the same for as long as it does. */
export class Tokens {
  readonly admin: string
  readonly workspaceId: string
  readonly #identify: Identify
  /** JWTs that need no second look until they expire. */
  readonly #verified = new Map<string, Caller>()

  private constructor(admin: string, workspaceId: string, identify: Identify) {
    this.admin = admin
    this.workspaceId = workspaceId
    this.#identify = identify
  }

  /** What isn't given comes from the other, or else is random. */
  static async create(identify: Identify, admin?: string, workspaceId?: string): Promise<Tokens> {
    const owner = admin && decodeStaticToken(admin)?.claims?.u
    const id = workspaceId ?? (typeof owner === 'string' && owner ? owner : await idFrom(admin ?? crypto.randomUUID()))
    return new Tokens(admin ?? throwawayAdminToken(id), id, identify)
  }

  /** The admin token, and those of the project's TOKEN lines. */
  async staticTokens({ pipes, datasources }: Resources): Promise<StaticToken[]> {
    const all: StaticToken[] = [{ name: 'workspace admin token', token: this.admin, scopes: [{ type: 'ADMIN' }] }]
    for (const [name, scopes] of declaredScopes(pipes.values(), datasources.values())) {
      const body = toBase64url(utf8(JSON.stringify({ u: this.workspaceId, id: await idFrom(name), host: 'local' })))
      const signature = await digestOf(JSON.stringify([this.admin, body]))
      all.push({ name, token: `p.${body}.${signature}`, scopes: readScopes(scopes).scopes })
    }
    return all
  }

  /** Throws a `Refusal` unless the token is one of `staticTokens`, or a JWT that is good at `now`. */
  async authenticate(token: string | undefined, staticTokens: StaticToken[], now: number): Promise<Caller> {
    if (!token) throw invalidToken('The request has no token.', 'Send "Authorization: Bearer TOKEN", or ?token=TOKEN.')
    const known = staticTokens.find((each) => each.token === token)
    if (known) return { steps: [], scopes: known.scopes }
    if (token.startsWith('p.')) {
      const fix = 'Take one from GET /v0/tokens. They change at each start, unless you set --admin-token.'
      throw invalidToken("This static token isn't one of this server's.", fix)
    }
    const remembered = this.#verified.get(token)
    if (remembered && now < Number(remembered.claims?.exp) * 1000) return remembered
    const caller = await this.#verify(token, now)
    if (this.#verified.size >= MAX_VERIFIED) this.#verified.clear()
    this.#verified.set(token, caller)
    return caller
  }

  async #verify(token: string, now: number): Promise<Caller> {
    // As a JWK, so that the text is the secret whatever it looks like.
    const keys = JSON.stringify({ kty: 'oct', k: toBase64url(utf8(this.admin)) })
    const { steps, scopes = [], report } = await this.#identify({ token, keys, now: new Date(now) })
    const problem = steps.flatMap(({ findings }) => findings).find(isError)
    if (report?.kind === 'tinybird_jwt' && report.signature === 'invalid') {
      const fix =
        'Sign it with the admin token that this server printed. That changes at each start, unless you set --admin-token.'
      throw invalidToken('Signature verification failed.', fix)
    }
    if (problem) throw invalidToken(problem.message, problem.fix)
    if (report?.verdict !== 'accepted') throw invalidToken("This isn't a JWT signed with the admin token.")
    // A debugger reads past quotes and prefixes. A server must not.
    if (report.token !== token) throw invalidToken('There is other text around the token.', 'Send only the token.')

    const claims = parseObject(report.payloadText) ?? {}
    if (claims.workspace_id !== this.workspaceId) {
      const fix = `Set workspace_id to ${this.workspaceId}, or start the server with --workspace-id.`
      throw invalidToken(`Workspace not found: the token is for ${show(claims.workspace_id)}.`, fix)
    }
    // Resources have no ids here, so a scope that names one grants nothing.
    return { steps: [], scopes: scopes.filter(({ resource = '' }) => !isResourceId(resource)), report, claims }
  }

  /** Signs a JWT. Throws a `Refusal` if this server wouldn't accept it. */
  async sign(claims: JsonObject, now: number): Promise<string> {
    const jwt = new SignJWT({ workspace_id: this.workspaceId, ...claims })
    const token = await jwt.setProtectedHeader({ alg: 'HS256', typ: 'JWT' }).sign(utf8(this.admin))
    const { report } = await this.#identify({ token, now: new Date(now) })
    // Tests make expired tokens on purpose.
    const isFault = (finding: Finding) => isError(finding) && finding.code !== 'token-expired'
    const problem = report?.findings.find(isFault)
    if (problem) throw new Refusal(400, `This JWT would be refused: ${problem.message}`, { fix: problem.fix })
    return token
  }
}

/** Counts requests by the JWT's name, as Tinybird does for `limits.rps`. */
export class RateLimiter {
  /** The requests of the last second, oldest first. */
  #recent: { name: unknown; at: number }[] = []

  /** Throws a `Refusal` above the limit. */
  count({ claims: { name, limits } = {} }: Caller, now: number) {
    const { rps } = fieldsOf(limits)
    if (typeof rps !== 'number' || rps <= 0) return
    this.#recent = this.#recent.filter(({ at }) => at > now - 1000)
    if (this.#recent.filter((each) => each.name === name).length < rps) {
      this.#recent.push({ name, at: now })
      return
    }
    throw new Refusal(429, `Too many requests: tokens named ${show(name)} may make ${rps} a second.`, {
      fix: 'Wait a second, raise limits.rps, or give each user a token name of their own.',
      headers: {
        'Retry-After': '1',
        'X-RateLimit-Limit': String(rps),
        'X-RateLimit-Remaining': '0',
        'X-RateLimit-Reset': '1',
      },
    })
  }
}
