import { json, notSupported, Refusal, type ApiRequest, type ApiResponse } from './api.ts'
import { callEndpoint, runQuery } from './query-routes.ts'
import type { Route } from './route.ts'
import { createJwt, listTokens, showToken } from './token-routes.ts'
import type { Workspace } from './workspace.ts'
import { runCopy, sendEvents, showJob, truncate } from './write-routes.ts'

const ROUTES: [path: RegExp, byMethod: Record<string, Route>][] = [
  [/^\/v0\/pipes\/([^/]+)\.(\w+)$/, { GET: callEndpoint, POST: callEndpoint }],
  [/^\/v0\/pipes\/([^/]+)\/copy$/, { POST: runCopy }],
  [/^\/v0\/sql$/, { GET: runQuery, POST: runQuery }],
  [/^\/v0\/events$/, { POST: sendEvents }],
  [/^\/v0\/datasources\/([^/]+)\/truncate$/, { POST: truncate }],
  [/^\/v0\/jobs\/([^/]+)$/, { GET: showJob }],
  [/^\/v0\/tokens$/, { GET: listTokens, POST: createJwt }],
  [/^\/v0\/tokens\/([^/]+)$/, { GET: showToken }],
]

function decoded(name: string): string {
  try {
    return decodeURIComponent(name)
  } catch {
    throw new Refusal(400, "The path has a % that isn't an escape.")
  }
}

async function route(workspace: Workspace, request: ApiRequest, now: number): Promise<ApiResponse> {
  const { method, url } = request
  const path = url.pathname.replace(/(?<=.)\/$/, '')
  if (method === 'GET' && path === '/v0/health') return json(200, { status: 'ok' })
  const [pattern, byMethod = {}] = ROUTES.find(([each]) => each.test(path)) ?? []
  if (!pattern) throw notSupported(`${method} ${path}`, 'See tokenscope local --help for what is.')
  if (!Object.hasOwn(byMethod, method)) {
    const allowed = Object.keys(byMethod)
    throw new Refusal(405, `${method} ${path} is not supported here. Use ${allowed.join(' or ')}.`, {
      headers: { Allow: allowed.join(', ') },
    })
  }
  const token = request.bearerToken ?? url.searchParams.get('token') ?? undefined
  const caller = await workspace.tokens.authenticate(token, workspace.version.staticTokens, now)
  const names = pattern.exec(path)!.slice(1).map(decoded)
  return byMethod[method]!({ workspace, request, caller, now }, ...names)
}

/** Answers as Tinybird's API does. It never rejects. `now` is in milliseconds. */
export async function answer(workspace: Workspace, request: ApiRequest, now: number): Promise<ApiResponse> {
  try {
    return await route(workspace, request, now)
  } catch (cause) {
    if (cause instanceof Refusal) return cause.response
    const fix = 'This request changed nothing, and the rows that were sent before it are kept.'
    return new Refusal(500, (cause as Error).message, { fix }).response
  }
}
