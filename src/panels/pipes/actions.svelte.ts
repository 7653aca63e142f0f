import type { FixAction } from '../../lib/finding.ts'
import { isDatafile } from '../../lib/tinybird/datafile/paths.ts'
import { download } from '../../ui/download.ts'
import { messageOf, notices } from '../../ui/notices.svelte.ts'
import { signWithScope, type AddScope } from '../token/add-scope.ts'
import { applyFix } from '../token/fixes.ts'
import { contentIn, withEdits, withSaved, type Content, type EditedFiles, type Edits } from './changes.ts'
import { compiler, reloadProject } from './compiler.svelte.ts'
import { leaveExample, noteSignedAgain } from './example.svelte.ts'
import { pipeTypeOf } from './files/placement.ts'
import { newProject, project, SCRATCH_PATH, type ProjectData } from './project.svelte.ts'
import { request } from './request.svelte.ts'
import { forget, listStored, load, save, storage } from './store.svelte.ts'
import { heldToken, holdToken } from './token.svelte.ts'
import { display, view } from './view.svelte.ts'

/** Projects that were replaced while they had edits. `data` is kept where they were open in this tab. */
export const setAside = new (class {
  projects = $state.raw<{ id: string; name: string; edited: number; data?: ProjectData }[]>([])
})()

const editCount = ({ edits }: Pick<ProjectData, 'edits'>) => Object.keys(edits).length

export const titleOf = ({ name }: { name: string }) => name || 'Pasted pipe'

export function saveProject() {
  if (!project.isScratch || editCount(project.data) > 0 || project.revision > 0)
    save(project.data, project.file, project.pipe)
}

/** The worker follows an edit of a text by itself. It reads the project again only when files come or go. */
function update(next: EditedFiles, paths: string[]) {
  const previous = project.data
  project.data = { ...previous, ...next }
  const changed = paths.filter((path) => contentIn(previous, path) !== contentIn(next, path))
  const isEdit = (path: string) => [previous, next].every((each) => typeof contentIn(each, path) === 'string')
  if (!changed.every(isEdit)) {
    if (project.contentOf(project.pipe) === undefined) project.pipe = firstPipe()
    if (project.contentOf(project.file) === undefined) project.file = project.pipe
    reloadProject()
  } else if (changed.length > 0) {
    for (const path of changed) void compiler.call((api) => api.edit(path, contentIn(next, path) as string))
    project.revision++
  }
  saveProject()
}

/** Creates, edits and deletes files in one step. */
export const changeFiles = (edits: Edits) => update(withEdits(project.data, edits), Object.keys(edits))

/** Creates or edits. */
export const writeFile = (path: string, content: Content) => changeFiles({ [path]: content })

export const removeFile = (path: string) => changeFiles({ [path]: null })

/** Does nothing, and says so, if there is no such file or the new path is taken. */
export function renameFile(from: string, to: string): boolean {
  const content = project.contentOf(from)
  if (content === undefined || project.contentOf(to) !== undefined) return false
  if (project.pipe === from && /\.pipe$/i.test(to)) project.pipe = to
  if (project.file === from) project.file = to
  changeFiles({ [from]: null, [to]: content })
  return true
}

/** Back to the file as it was opened or last saved. One that was made here goes. */
export const revertFile = (path: string) => changeFiles({ [path]: project.data.files[path] ?? null })

/** These are now what the disk holds. Whatever was typed since they were listed stays a change. */
export function acceptAsSaved(changes: { path: string; content?: Content }[]) {
  const saved = Object.fromEntries(changes.map(({ path, content }) => [path, content ?? null]))
  update(withSaved(project.data, saved), [])
}

/** The files become what the disk holds, in place of any edits to them. */
export function takeAllFromDisk(found: Edits) {
  update(withEdits(withSaved(project.data, found), found), Object.keys(found))
}

async function addScope(action: AddScope) {
  const { token, source, added } = heldToken()
  const signed = await signWithScope(view.value?.token?.token ?? token, action)
  if (!signed || request.token !== token) return
  noteSignedAgain(token, signed)
  holdToken(signed, source, { added: [...added, action.scope.resource] })
}

export function applyPipeFix(action: FixAction) {
  if (action.type === 'add-scope') return addScope(action)
  if (action.type === 'load-request') {
    project.select(action.file)
    return request.load(action.params, 'a problem')
  }
  const text = action.type === 'edit' && project.contentOf(action.file)
  if (action.type !== 'edit' || typeof text !== 'string') return applyFix(action)
  writeFile(action.file, text.slice(0, action.range.from) + action.insert + text.slice(action.range.to))
}

/** An endpoint if there is one, since a copy or a view is not what a request calls. */
function firstPipe(): string {
  const { paths } = project
  const pipes = paths.filter((path) => /\.pipe$/i.test(path))
  const firstOfType = (type?: string) => pipes.find((path) => pipeTypeOf(project.contentOf(path)) === type)
  const endpoint = pipes.find((path) => /(^|\/)endpoints\//.test(path)) ?? firstOfType('endpoint')
  return endpoint ?? firstOfType(undefined) ?? pipes[0] ?? paths[0] ?? SCRATCH_PATH
}

/** A project with edits is set aside, never dropped. */
export function switchTo(data: ProjectData, file?: string, pipe = file) {
  const previous = project.data
  setAside.projects = setAside.projects.filter(({ id }) => id !== data.id)
  if (editCount(previous) > 0) {
    setAside.projects = [
      { id: previous.id, name: previous.name, edited: editCount(previous), data: previous },
      ...setAside.projects,
    ]
    const until = storage.problem ? ', until you close this tab' : ''
    notices.show(`Your edits to ${titleOf(previous)} are kept under Set aside${until}.`, {
      label: 'Reopen',
      run: () => reopen(previous.id),
    })
  } else void forget(previous.id)
  leaveExample()
  project.data = data
  project.file = file ?? firstPipe()
  project.pipe = pipe ?? project.file
  reloadProject()
  saveProject()
}

export async function reopen(id?: string) {
  const kept = setAside.projects.find((each) => each.id === id)?.data
  if (kept) return switchTo(kept)
  const { revision } = project
  const stored = await load(id)
  if (stored === 'too-new') {
    notices.show('The stored project is from a newer Tokenscope. It is left as it is.')
    return
  }
  // At start-up, whatever the user has begun in the meantime wins.
  if (!stored || (!id && (revision > 0 || project.revision > 0))) return
  switchTo(stored.data, stored.file, stored.pipe)
  if (stored.redacted.length === 0) return
  notices.show(
    `Credentials and tokens are never stored, so they are missing from ${stored.redacted.slice(0, 5).join(', ')}${stored.redacted.length > 5 ? ` and ${stored.redacted.length - 5} more` : ''}.`,
  )
}

export function discard(id: string) {
  setAside.projects = setAside.projects.filter((each) => each.id !== id)
  void forget(id, true)
}

async function restore() {
  await reopen()
  const isNew = (id: string) => id !== project.data.id && setAside.projects.every((each) => each.id !== id)
  for (const { id, name, edits } of (await listStored()) ?? []) {
    if (!isNew(id)) continue
    const edited = editCount({ edits })
    if (edited > 0) setAside.projects = [...setAside.projects, { id, name, edited }]
    else void forget(id)
  }
}

/** Settles once the project of the last visit is back. */
export const restored = restore()

const FILES_PER_MESSAGE = 100
const nextTask = () => new Promise((resolve) => setTimeout(resolve))

/** The worker decides which files belong to the project. They go in batches, which keeps the page responsive. */
export async function readFiles(given: [path: string, file: Blob][]) {
  const files: ProjectData['files'] = {}
  const notes: string[] = []
  let sdkAdvice: string | undefined
  try {
    for (let start = 0; start < given.length; start += FILES_PER_MESSAGE) {
      const batch = await compiler.call((api) => api.openFiles(given.slice(start, start + FILES_PER_MESSAGE)))
      Object.assign(files, batch.files)
      notes.push(...batch.notes)
      sdkAdvice ??= batch.sdkAdvice
    }
  } catch (cause) {
    notices.show(messageOf(cause))
    return undefined
  }
  if (notes.length > 0)
    notices.show(`${notes.slice(0, 3).join(' ')}${notes.length > 3 ? ` And ${notes.length - 3} more.` : ''}`)
  return { files, notes, sdkAdvice }
}

export async function openProject(given: [path: string, file: Blob][]) {
  const read = await readFiles(given)
  if (!read) return
  const { files, sdkAdvice } = read
  const paths = Object.keys(files)
  if (!paths.some(isDatafile)) {
    const none = 'Nothing was opened: there is no .pipe, .datasource, .incl or .connection file among these.'
    notices.show(sdkAdvice ?? none)
    return
  }
  const [root = ''] = /^[^/]+\//.exec(paths[0]!) ?? []
  const isOneFolder = root !== '' && paths.every((path) => path.startsWith(root))
  const name = isOneFolder ? root.slice(0, -1) : given.length === 1 ? given[0]![0].replace(/\.\w+$/, '') : 'Files'
  const inside = Object.entries(files).map(
    ([path, content]) => [isOneFolder ? path.slice(root.length) : path, content] as const,
  )
  const opened = newProject(name, Object.fromEntries(inside))
  await Promise.all([restored, nextTask()])
  switchTo(opened)
  display.show('Editor')
  request.type('')
}

export async function downloadProject() {
  download(`${project.data.name || 'pipe'}.zip`, await compiler.call((api) => api.zip(project.current)))
}
