import { readdirSync, watch, type FSWatcher } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isFixture, isIgnoredFolder, mayBelong } from '../../lib/tinybird/datafile/paths.ts'

/** Editors save in several steps, and git changes many files at once. */
const DELAY_MS = 40

interface WatchOptions {
  folders(): string[]
  /** It must not reject. */
  reload(): Promise<void>
  onProblem(message: string): void
}

/**
 * Calls `reload` after files of a project have changed, never twice at once. Each folder is watched by itself, because
 * Node's recursive watching would go through node_modules.
 */
export class ProjectWatcher {
  readonly #options: WatchOptions
  #watchers = new Map<string, FSWatcher>()
  #isScheduled = false
  #hasWarned = false
  /** Resolves once every change so far has been reloaded. */
  settled = Promise.resolve()

  constructor(options: WatchOptions) {
    this.#options = options
    this.#watchAll()
  }

  #watchAll() {
    const earlier = this.#watchers
    this.#watchers = new Map()
    for (const folder of this.#options.folders()) this.#watchFolder(folder)
    for (const watcher of earlier.values()) watcher.close()
  }

  #watchFolder(folder: string) {
    if (this.#watchers.has(folder)) return
    try {
      const watcher = watch(folder, { persistent: false }, (_, name) => this.#onEvent(folder, name ?? ''))
      watcher.on('error', () => watcher.close())
      this.#watchers.set(folder, watcher)
      for (const entry of readdirSync(folder, { withFileTypes: true }))
        if (entry.isDirectory() && !isIgnoredFolder(entry.name)) this.#watchFolder(join(folder, entry.name))
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException
      // If it has just been removed, its parent's watcher has seen that.
      if (code === 'ENOENT' || this.#hasWarned) return
      this.#hasWarned = true
      this.#options.onProblem(`Edits in ${folder} won't be noticed: ${message}.`)
    }
  }

  #onEvent(folder: string, name: string) {
    const path = join(folder, name)
    const mayBeFolder = this.#watchers.has(path) || !name.includes('.')
    const matters = !isIgnoredFolder(name) && (mayBelong(name) || isFixture(path) || mayBeFolder)
    if (!matters || this.#isScheduled) return
    this.#isScheduled = true
    this.settled = this.settled.then(async () => {
      await sleep(DELAY_MS)
      this.#isScheduled = false
      this.#watchAll()
      await this.#options.reload()
    })
  }
}
