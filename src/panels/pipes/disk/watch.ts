import { isIgnoredFolder } from '../../../lib/tinybird/datafile/paths.ts'
import type { FolderHandle } from './folder.ts'

interface ChangeRecord {
  type: string
  relativePathComponents: string[]
  relativePathMovedFrom?: string[] | null
}

declare const FileSystemObserver:
  | (new (callback: (records: ChangeRecord[]) => void) => {
      observe(handle: FileSystemHandle, options: { recursive: boolean }): Promise<void>
      disconnect(): void
    })
  | undefined

/** Long enough for an editor that saves by deleting and renaming to finish. */
const SETTLE_MS = 150
const POLL_MS = 1000
/** Polling rests this many times as long as a look took, so a large folder is looked at less often. */
const REST_FACTOR = 10

const concernsProject = ({ relativePathComponents, relativePathMovedFrom }: ChangeRecord) =>
  [relativePathComponents, relativePathMovedFrom].some((names) => names && !names.some(isIgnoredFolder))

/** Calls `look` whenever the folder may have changed, until the returned function is called. */
export function watch(root: FolderHandle, look: () => Promise<void>): () => void {
  const stopped = new AbortController()
  let timer: ReturnType<typeof setTimeout> | undefined
  let isObserved = false

  function lookAfter(delayMs: number) {
    if (timer !== undefined || stopped.signal.aborted) return
    timer = setTimeout(async () => {
      timer = undefined
      if (document.hidden) return
      const start = performance.now()
      await look()
      if (!isObserved) lookAfter(Math.max(POLL_MS, REST_FACTOR * (performance.now() - start)))
    }, delayMs)
  }
  function lookSoon() {
    clearTimeout(timer)
    timer = undefined
    lookAfter(SETTLE_MS)
  }
  function onRecords(records: ChangeRecord[]) {
    if (records.some(({ type }) => type === 'errored')) isObserved = false
    if (!isObserved || records.some(concernsProject)) lookSoon()
  }

  const observer = typeof FileSystemObserver === 'undefined' ? undefined : new FileSystemObserver(onRecords)
  observer?.observe(root, { recursive: true }).then(
    () => (isObserved = true),
    () => (isObserved = false),
  )
  addEventListener('focus', lookSoon, { signal: stopped.signal })
  document.addEventListener('visibilitychange', lookSoon, { signal: stopped.signal })
  lookSoon()
  return () => {
    stopped.abort()
    clearTimeout(timer)
    observer?.disconnect()
  }
}
