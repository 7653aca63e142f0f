import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
import { decodeFile } from '../../lib/text/file.ts'
import { answer } from '../../lib/tinybird/local/answer.ts'
import { json, notSupported, Refusal, type ApiResponse } from '../../lib/tinybird/local/api.ts'
import type { Workspace } from '../../lib/tinybird/local/workspace.ts'

/** Tinybird's limit for events on its free plan. */
export const MAX_BODY_BYTES = 10 * 2 ** 20
/** A JWT with many scopes, or a query in the URL, can pass Node's own 16 KB. */
const MAX_HEADER_BYTES = 256 * 2 ** 10

/** Any other name may be a site's own, pointed at this machine so that its pages can read the answers. */
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d{1,5})?$/i

const CORS = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Expose-Headers': '*' }

export interface ServerOptions {
  /** Gives the workspace once every saved edit has been dealt with. */
  workspace(): Promise<Workspace>
  onAnswer(request: IncomingMessage, response: ApiResponse, ms: number): void
}

const tooLarge = () =>
  new Refusal(413, `The body is over ${MAX_BODY_BYTES / 2 ** 20} MB, the limit, as sent or unzipped.`, {
    fix: 'Send it in several requests.',
  })

/** Past the limit, Node discards the rest of the body, so that the client still gets the answer. */
async function bytesOf(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length
    if (size > MAX_BODY_BYTES) throw tooLarge()
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

async function unzipped(bytes: Buffer, encoding = 'identity'): Promise<Buffer> {
  if (/^identity$/i.test(encoding)) return bytes
  if (!/^(x-)?gzip$/i.test(encoding)) throw notSupported(`The Content-Encoding ${encoding}`, 'Use gzip.')
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: MAX_BODY_BYTES })
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge()
    throw new Refusal(400, "The body can't be unzipped: it isn't gzip, or is cut short.")
  }
}

async function readBody(request: IncomingMessage): Promise<string> {
  if (request.method === 'GET') return ''
  if (request.headers['content-type']?.startsWith('multipart/'))
    throw notSupported('A multipart body', 'Send a URL-encoded form, JSON or NDJSON.')
  const { text, doubt } = decodeFile(await unzipped(await bytesOf(request), request.headers['content-encoding']))
  if (doubt)
    throw new Refusal(400, "The body isn't UTF-8 text.", { fix: 'If it is zipped, send "Content-Encoding: gzip".' })
  return text
}

const FROM_A_PAGE = new Refusal(403, "A web page can't read /tokens.", { fix: 'Read it from a server or a terminal.' })
const WRONG_HOST = new Refusal(403, 'This server answers only as localhost or 127.0.0.1.', {
  fix: 'Use one of those in the URL.',
})
const BAD_URL = new Refusal(400, "The URL can't be read.")

/** As in Tinybird Local, it needs no token. So it has no CORS headers, and refuses what a page sends. */
function adminTokens({ headers }: IncomingMessage, { tokens }: Workspace): ApiResponse {
  const isFromPage = headers.origin !== undefined || (headers['sec-fetch-site'] ?? 'none') !== 'none'
  if (isFromPage) return FROM_A_PAGE.response
  return json(200, { workspace_admin_token: tokens.admin, workspace_id: tokens.workspaceId })
}

function preflight({ headers }: IncomingMessage): ApiResponse {
  const allowed = {
    'Access-Control-Allow-Methods': 'GET, POST',
    'Access-Control-Allow-Headers': headers['access-control-request-headers'] ?? 'Authorization',
    'Access-Control-Max-Age': '600',
  }
  return { status: 204, body: '', headers: { ...CORS, ...allowed } }
}

async function respond(request: IncomingMessage, options: ServerOptions): Promise<ApiResponse> {
  const { method = 'GET', url: target = '', headers } = request
  const address = `http://${headers.host}${target}`
  if (!LOOPBACK_HOST.test(headers.host ?? '')) return WRONG_HOST.response
  if (!target.startsWith('/') || !URL.canParse(address)) return BAD_URL.response

  const url = new URL(address)
  const workspace = await options.workspace()
  if (url.pathname === '/tokens' && /^(GET|OPTIONS)$/.test(method)) return adminTokens(request, workspace)
  if (method === 'OPTIONS') return preflight(request)
  const bearerToken = /^Bearer +(.*)/i.exec(headers.authorization ?? '')?.[1]
  const response = await answer(workspace, { method, url, bearerToken, readBody: () => readBody(request) }, Date.now())
  return { ...response, headers: { ...CORS, ...response.headers } }
}

function send(response: ServerResponse, { status, body, headers }: ApiResponse) {
  response.writeHead(status, {
    'Content-Type': 'application/json; charset=utf-8',
    'Content-Length': Buffer.byteLength(body),
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    ...headers,
  })
  response.end(body)
}

export function createApiServer(options: ServerOptions): Server {
  async function handle(request: IncomingMessage, response: ServerResponse) {
    const start = performance.now()
    const reply = await respond(request, options)
    request.resume()
    send(response, reply)
    options.onAnswer(request, reply, performance.now() - start)
  }
  return createServer({ maxHeaderSize: MAX_HEADER_BYTES }, (request, response) => {
    handle(request, response).catch(() => response.destroy())
  })
}
