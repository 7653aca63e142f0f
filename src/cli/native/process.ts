import { fork, type ChildProcess } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { unwrapError } from '../../lib/tinybird/run/errors.ts'
import type { Connection } from '../../lib/tinybird/run/types.ts'
import { EngineError } from './find.ts'

export interface Request {
  id: number
  session: string
  sql: string
  format: string
}

export type Reply = { id: number; text: string } | { id: number; error: string }

/** For what ClickHouse's own limit on a statement does not count. The child ends itself above it. */
const MAX_BYTES = 4_000_000_000

function describeExit(code: number | null, signal: string | null): string {
  if (signal === 'SIGKILL') return 'ClickHouse was ended, most likely for using over 4 GB of memory.'
  return `ClickHouse stopped (${signal ?? `exit code ${code}`}).`
}

/** ClickHouse in a child process and a temporary folder, which end together. */
export class ClickHouseProcess {
  readonly #folder = mkdtempSync(join(resolve(tmpdir()), 'tokenscope-engine-'))
  readonly #child: ChildProcess
  readonly #exited: Promise<void>
  readonly #pending = new Map<number, { resolve(text: string): void; reject(cause: Error): void }>()
  #lastId = 0
  #endedBy?: Error

  constructor(chdbPath: string) {
    this.#child = fork(
      new URL(/* @vite-ignore */ 'child.js', import.meta.url),
      [chdbPath, this.#folder, String(MAX_BYTES)],
      {
        cwd: this.#folder,
        env: { TZ: 'UTC', HOME: this.#folder, TMPDIR: this.#folder },
        execArgv: [],
        // Out of reach of Ctrl-C, so that it can remove the folder if this process dies first.
        detached: true,
        serialization: 'advanced',
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      },
    )
    this.#child.on('message', (reply: Reply) => {
      const waiting = this.#pending.get(reply.id)
      this.#pending.delete(reply.id)
      if ('text' in reply) waiting?.resolve(reply.text)
      else waiting?.reject(new EngineError(unwrapError(reply.error)))
    })
    this.#child.on('error', ({ message }) => void this.end(new EngineError(`ClickHouse stopped: ${message}.`)))
    process.on('exit', this.#remove)
    this.#exited = new Promise((resolve) => {
      this.#child.on('close', (code, signal) => {
        void this.end(new EngineError(describeExit(code, signal)))
        process.off('exit', this.#remove)
        this.#remove()
        resolve()
      })
    })
  }

  readonly #remove = () => {
    this.#child.kill('SIGKILL')
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 5 })
  }

  get hasEnded(): boolean {
    return this.#endedBy !== undefined
  }

  connect(session: string): Connection {
    return {
      folder: '.',
      query: (sql, format = 'CSV') =>
        new Promise((resolve, reject) => {
          if (this.#endedBy) return reject(this.#endedBy)
          const id = ++this.#lastId
          this.#pending.set(id, { resolve, reject })
          this.#child.send({ id, session, sql, format } satisfies Request)
        }),
      putFile: (path, content) => writeFile(join(this.#folder, path), content),
    }
  }

  /** Every query, pending or to come, rejects with `cause`. */
  end(cause: Error = new EngineError('ClickHouse was stopped.')): Promise<void> {
    this.#endedBy ??= cause
    this.#child.kill('SIGKILL')
    for (const waiting of this.#pending.values()) waiting.reject(this.#endedBy)
    this.#pending.clear()
    return this.#exited
  }
}
