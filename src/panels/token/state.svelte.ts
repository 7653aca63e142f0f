import type { Finding } from '../../lib/finding.ts'
import type { TokenViewRequest, TokenView } from '../../workers/token/types.ts'
import { clock } from '../../ui/clock.svelte.ts'
import { Latest } from '../../ui/latest.svelte.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { host } from '../host.svelte.ts'
import { keys } from '../keys/state.svelte.ts'
import { verification, verifier } from '../verifier.svelte.ts'
import { expectations } from './expectations.svelte.ts'

/** Longer input stays out of the editor, and off the main thread. */
export const MAX_EDITABLE = 200_000

interface Attachment {
  id: number
  name: string
  file: Blob
}

export const paste = $state<{ text: string; attachment?: Attachment }>({ text: '', attachment: undefined })

/** Whatever is pasted or opened stands in front of the live log. */
export const isLive = () => host.isDevTools && !paste.text && !paste.attachment

export const isBlank = () => !host.isDevTools && !paste.text && !paste.attachment

interface ListState extends Pick<TokenViewRequest, 'selected' | 'chosenToken' | 'compared' | 'filter'> {
  start: number
  size: number
}

export const list = $state<ListState>({ filter: '', start: 0, size: 16 })

export function selectRow(selected?: number, chosenToken?: number) {
  Object.assign(list, { selected, chosenToken })
  if (selected === undefined || list.compared === selected) list.compared = undefined
}

export const inspection = new Latest<TokenView>()

/** The code of the finding that lists the settings in the paste. It is shown beside the form. */
export const PASTED_SETTINGS = 'settings-pasted'

/** Leaves out what the verdict already says, so that each fact appears once. */
export function unsaid(findings: Finding[]): Finding[] {
  const { finding, others = [], suspects = [] } = inspection.fields.diagnosis ?? {}
  const said = [finding, ...others, ...suspects]
  return findings.filter(({ code }) => !said.some((each) => each?.code === code))
}

export const pasteFindings = () =>
  unsaid(inspection.fields.findings ?? []).filter(({ code }) => code !== PASTED_SETTINGS)

let attachments = 0

function show(text: string, attachment?: Attachment) {
  Object.assign(paste, { text, attachment })
  Object.assign(list, { filter: '', start: 0 })
  selectRow()
}

export function attach(name: string, file: Blob) {
  show(paste.text, { id: ++attachments, name, file })
}

export function setPaste(text: string) {
  if (text.length > MAX_EDITABLE) attach('Pasted text', new Blob([text]))
  else show(text.replace(/\r\n?/g, '\n'))
}

/** Closes the file, or else empties the box. */
export const closePaste = () => setPaste(paste.attachment ? paste.text : '')

export async function openTokenFile([file, ...others]: File[]) {
  if (!file) return
  if (others.length > 0) notices.show(`We read one file at a time, so only ${file.name} is open.`)
  const isForList = file.size > MAX_EDITABLE || /\.har$/i.test(file.name)
  const read = isForList ? undefined : await verifier.call((api) => api.readFile(file))
  // Text that is already in the box waits behind the file.
  if (!read || read.doubt === 'binary' || paste.text.trim()) attach(file.name, file)
  else setPaste(read.text)
}

function currentInput(): TokenViewRequest['input'] {
  const { attachment, text } = paste
  if (attachment) return { id: attachment.id, file: attachment.file }
  return isLive() ? { revision: host.revision! } : text
}

export function viewRequest(): TokenViewRequest {
  return {
    input: currentInput(),
    keys: keys.text,
    secretEncoding: keys.encoding,
    expected: expectations(),
    nowMs: clock.now,
    isPinned: clock.pinned !== undefined,
    stopped: clock.stopped,
    selected: list.selected,
    chosenToken: list.chosenToken,
    compared: list.compared,
    filter: list.filter,
    window: { start: list.start, size: list.size },
  }
}

/** Keeps `answer` current for as long as the calling component lives. */
export function follow<T>(answer: Latest<T>, ask: (request: TokenViewRequest) => Promise<T>) {
  // Before the page is updated, so that the worker and the page work at the same time.
  $effect.pre(() => {
    const request = viewRequest()
    answer.request(() => ask(request).finally(() => (verification.progress = undefined)))
  })
}

/** A clock that was stopped for a token runs again when another token takes its place. */
export function releaseStoppedClock() {
  const token = $derived(inspection.fields.report?.token)
  $effect(() => {
    const shown = token
    return () => clock.release(shown)
  })
}

export const followInspection = () => follow(inspection, (request) => verifier.call((api) => api.view(request)))
