import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import sirv from 'sirv'
import { version } from '../../package.json'
import { serveEngine } from './engine.ts'
import { headersFor } from './headers.ts'
import { FLAG, readArgs, TEXT, UsageError, type Command } from './usage.ts'

const DEFAULT_PORT = 4517
const HOST = '127.0.0.1'

async function run(args: string[]): Promise<number> {
  const { values } = readArgs(args, { port: TEXT, version: FLAG }, 0)
  if (values.version) {
    console.log(version)
    return 0
  }
  const { port = String(DEFAULT_PORT) } = values
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535)
    throw new UsageError(`--port must be from 0 to 65535, not '${port}'.`)

  // Outside dev mode sirv lists the folder once and serves only what it listed.
  const app = sirv(fileURLToPath(new URL('./app', import.meta.url)), {
    etag: true,
    setHeaders: (response, path) =>
      response.setHeaders(new Headers({ ...headersFor(path), 'Cache-Control': 'no-cache' })),
  })
  const engine = serveEngine()
  const server = createServer((request, response) => engine(request, response, () => app(request, response)))
  try {
    await once(server.listen(Number(port), HOST), 'listening')
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException
    const problem =
      code === 'EADDRINUSE' ? `Port ${port} is already in use.` : `Cannot listen on port ${port}: ${message}.`
    console.error(`${problem} Choose another with --port N (with npm: npm start -- --port N).`)
    return 1
  }
  console.log(`Tokenscope is running at http://${HOST}:${(server.address() as AddressInfo).port}/`)
  return 0
}

export const serve: Command = {
  run,
  help: `Usage: tokenscope [--port N]

Serves the app on this machine only, and prints its URL.

  --port N    Default ${DEFAULT_PORT}; 0 picks a free one
  --version   Print the version

Other commands, each with its own --help:

  tokenscope inspect [FILE]      Judge the tokens in a file or in standard input
  tokenscope render FILE.pipe    Print the SQL that a request would run
  tokenscope check DIR           Lint a Tinybird project, and audit tenant isolation
  tokenscope test DIR            Run a Tinybird project's tests
  tokenscope extension           Print the folder of the DevTools extension`,
}
