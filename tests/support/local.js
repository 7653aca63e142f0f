import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { signHmac } from './tokens.js'

/** Starts `tokenscope local` on a free port. `log` collects what it prints after it is ready. */
export async function startLocal(folder, flags = [], { cli = resolve('dist/cli.js'), ...options } = {}) {
  const args = [cli, 'local', folder, '--port', '0', '--json', ...flags]
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], ...options })
  const exited = once(child, 'exit')
  const log = []
  const lines = createInterface(child.stdout).on('line', (line) => log.push(JSON.parse(line)))
  await Promise.race([once(lines, 'line'), exited])
  const ready = log.shift()
  if (!ready) throw new Error('tokenscope local did not start.')

  const call = (path, { token = ready.adminToken, headers, ...init } = {}) =>
    fetch(ready.url + path, { ...init, headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers } })
  return {
    ...ready,
    log,
    pid: child.pid,
    call,
    post: (path, body, init) => call(path, { method: 'POST', body, ...init }),
    /** The rows of an answer, or else its error. */
    async rows(path, init) {
      const { data, error } = await (await call(path, init)).json()
      return data ?? error
    },
    jwt(scopes, claims) {
      const exp = Math.floor(Date.now() / 1000) + 3600
      return signHmac({ workspace_id: ready.workspaceId, name: 'test', exp, scopes, ...claims }, ready.adminToken)
    },
    /** Of the processes that hold ClickHouse. */
    enginePids: () =>
      execFileSync('pgrep', ['-P', `${child.pid}`], { encoding: 'utf8' })
        .trim()
        .split('\n')
        .map(Number),
    stop() {
      child.kill()
      return exited
    },
  }
}

/** Serves these files from a folder of their own, which `save` writes to and `stop` removes. */
export async function serveFiles(files, ...rest) {
  const folder = mkdtempSync(join(tmpdir(), 'tokenscope-local-'))
  function save(changed) {
    for (const [path, text] of Object.entries(changed)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), text)
    }
  }
  save(files)
  const server = await startLocal(folder, ...rest)
  const stop = () => server.stop().then(() => rmSync(folder, { recursive: true }))
  return { ...server, folder, save, stop }
}

export const sqlPath = (sql) => `/v0/sql?q=${encodeURIComponent(sql)}`

export const ndjson = (...rows) => rows.map((row) => JSON.stringify(row)).join('\n')
