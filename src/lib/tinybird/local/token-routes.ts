import { parseExactObject } from '../../text/exact-json.ts'
import { requireAdmin } from './access.ts'
import { json, notFound, notSupported, Refusal } from './api.ts'
import type { Route } from './route.ts'

export const listTokens: Route = ({ workspace, caller }) => {
  requireAdmin(caller, 'read tokens')
  return json(200, { tokens: workspace.version.staticTokens })
}

export const showToken: Route = ({ workspace, caller }, name = '') => {
  requireAdmin(caller, 'read tokens')
  const byName = new Map(workspace.version.staticTokens.map((token) => [token.name, token]))
  if (!byName.has(name)) throw notFound('token', name, byName.keys())
  return json(200, byName.get(name))
}

/** `POST /v0/tokens`, which makes a JWT when it is given an expiry. */
export const createJwt: Route = async ({ workspace, request, caller, now }) => {
  requireAdmin(caller, 'create tokens')
  const query = request.url.searchParams
  const expiry = query.get('expiration_time')
  if (expiry === null)
    throw notSupported('Creating a static token', 'Add a TOKEN line to a datafile, or send expiration_time for a JWT.')
  if (!/^\d+$/.test(expiry)) throw new Refusal(400, 'expiration_time must be a Unix time in seconds.')
  const body = parseExactObject(await request.readBody())
  if (!body) throw new Refusal(400, 'The body must be a JSON object with the scopes.')

  const { name = query.get('name'), scopes, limits } = body
  const token = await workspace.tokens.sign({ name, exp: Number(expiry), scopes, limits }, now)
  return json(200, { name, scopes, token })
}
