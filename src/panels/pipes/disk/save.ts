import { messageOf } from '../../../ui/notices.svelte.ts'
import { changesOf, deletedIn, type Change, type EditedFiles } from '../project/changes.ts'
import type { Connection } from './connection.svelte.ts'
import { bytesOf, contentOf, fileAt, remove, write } from './folder.ts'

const REASONS: Record<string, string> = {
  NotAllowedError: 'The browser does not allow writing it.',
  NoModificationAllowedError: 'It is read-only, or another program has locked it.',
  QuotaExceededError: 'The disk is full.',
  TypeMismatchError: 'A file and a folder would have the same name.',
}

/** The deleted file that has most of this text's lines, which is taken to have been renamed. */
function formerPathOf(text: string, data: EditedFiles): string | undefined {
  const lines = text.split('\n').filter(Boolean)
  const candidates = deletedIn(data).map((path) => {
    const former = data.files[path]
    const formerLines = new Set(typeof former === 'string' ? former.split('\n') : [])
    return { path, shared: lines.filter((line) => formerLines.has(line)).length }
  })
  return candidates.sort((a, b) => b.shared - a.shared).find(({ shared }) => shared >= lines.length / 2)?.path
}

async function bytesToWrite(connection: Connection, data: EditedFiles, path: string, text: string, file?: File) {
  const former = file ? undefined : formerPathOf(text, data)
  const source = former === undefined ? file : await fileAt(connection.root, former)
  const original = source ? await bytesOf(source) : new Uint8Array()
  return connection.project.worker.call((api) => api.bytesToSave(original, text, connection.placeholders))
}

/** Reads the file once more, whatever its date says. Says whether the disk now has the change. */
async function saveOne(connection: Connection, data: EditedFiles, { path, content }: Change): Promise<boolean> {
  const { root, project } = connection
  const file = await fileAt(root, path)
  // Where the disk ignores case these are one file, which the deletion would then remove.
  const twin = deletedIn(data).find((other) => other !== path && other.toLowerCase() === path.toLowerCase())
  if (file && twin && content !== undefined)
    throw new Error(`Its name differs from ${twin} only in case. Save it under a third name first.`)
  const onDisk = file ? await contentOf(project, path, file, [data.files[path], content]) : null
  if (onDisk === (content ?? null)) return true
  if (onDisk !== (data.files[path] ?? null)) {
    connection.addConflict({ path, onDisk })
    return false
  }
  if (content === undefined) await remove(root, path)
  else if (content instanceof Blob) await write(root, path, content, !file)
  else await write(root, path, await bytesToWrite(connection, data, path, content, file), !file)
  return true
}

/** Writes every change that it can, and gives their number. Call it in turn. */
export async function saveChanges(connection: Connection): Promise<number> {
  if (!connection.isOpen) return 0
  const { data } = connection.project
  const changes = changesOf(data).sort((a, b) => Number(a.kind === 'deleted') - Number(b.kind === 'deleted'))
  const saved: Change[] = []
  const failures: Connection['failures'] = []
  let isNewFileUnsaved = false
  for (const change of changes) {
    const { path, kind } = change
    if (kind === 'deleted' && isNewFileUnsaved) {
      failures.push({ path, reason: 'We delete it only after the new files are saved, in case it was renamed.' })
      continue
    }
    try {
      if (await saveOne(connection, data, change)) saved.push(change)
    } catch (cause) {
      failures.push({ path, reason: (cause instanceof DOMException && REASONS[cause.name]) || messageOf(cause) })
    }
    if (kind === 'new' && saved.at(-1) !== change) isNewFileUnsaved = true
  }
  connection.failures = failures
  connection.conflicts = connection.conflicts.filter(({ path }) => saved.every((change) => change.path !== path))
  if (connection.isOpen && saved.length > 0) connection.project.acceptAsSaved(saved)
  return saved.length
}
