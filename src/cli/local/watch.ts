import { readdirSync, statSync, watch, type FSWatcher } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isFileOfRows, isIgnoredFolder, mayBelong } from '../../lib/tinybird/datafile/paths.ts'

/** Editors save in several steps, and git changes many files at once. */
const QUIET_MS = 40

/**
 * Calls `reload` after files of a project have changed, never twice at once. Each folder is watched by itself, because
 * Node's recursive watching would go through node_modules.
 */
export class ProjectWatcher {
  readonly #roots: () => string[]
  readonly #reload: () => Promise<void>
  #watchers = new Map<string, FSWatcher>()
  #hasChanges = false
  #reloading?: Promise<void>

  /** `reload` must not reject. */
  constructor(roots: () => string[], reload: () => Promise<void>) {
    this.#roots = roots
    this.#reload = reload
    this.#watchAll()
  }

  /** Resolves once every change so far has been reloaded. */
  async settled() {
    await this.#reloading
  }

  #watchAll() {
    const earlier = this.#watchers
    this.#watchers = new Map()
    for (const root of this.#roots()) this.#watchFolder(root)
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
      // It was removed meanwhile, which its parent's watcher has seen.
      if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') throw cause
    }
  }

  #onEvent(folder: string, name: string) {
    const path = join(folder, name)
    const isFolder = () => this.#watchers.has(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory()
    if (isIgnoredFolder(name) || !(mayBelong(name) || isFileOfRows(name) || isFolder())) return
    this.#hasChanges = true
    this.#reloading ??= this.#reloadUntilQuiet()
  }

  async #reloadUntilQuiet() {
    while (this.#hasChanges) {
      this.#hasChanges = false
      await sleep(QUIET_MS)
      if (this.#hasChanges) continue
      this.#watchAll()
      await this.#reload()
    }
    this.#reloading = undefined
  }
}
