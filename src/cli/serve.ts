import { createServer } from 'node:http'
import { fileURLToPath } from 'node:url'
import sirv from 'sirv'
import { version } from '../../package.json'
import { serveEngine } from './engine.ts'
import { headersFor } from './headers.ts'
import { listen, portOf } from './listen.ts'
import { FLAG, readArgs, TEXT, type Command } from './usage.ts'

const DEFAULT_PORT = 4517

async function run(args: string[]): Promise<number> {
  const { values } = readArgs(args, { port: TEXT, version: FLAG }, 0)
  if (values.version) {
    console.log(version)
    return 0
  }
  const port = portOf(values.port, DEFAULT_PORT)

  // Outside dev mode sirv lists the folder once and serves only what it listed.
  const app = sirv(fileURLToPath(new URL('./app', import.meta.url)), {
    etag: true,
    setHeaders: (response, path) =>
      response.setHeaders(new Headers({ ...headersFor(path), 'Cache-Control': 'no-cache' })),
  })
  const engine = serveEngine()
  const server = createServer((request, response) => engine(request, response, () => app(request, response)))
  const listening = await listen(server, port)
  if ('problem' in listening) {
    console.error(`${listening.problem} Choose another with --port N (with npm: npm start -- --port N).`)
    return 1
  }
  console.log(`Tokenscope is running at ${listening.url}/`)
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
  tokenscope local DIR           Serve a Tinybird project's endpoints, for development
  tokenscope extension           Print the folder of the DevTools extension`,
}
