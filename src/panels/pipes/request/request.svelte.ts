import type { Finding } from '../../../lib/finding.ts'
import type { Params } from '../../../lib/tinybird/endpoint/chain.ts'
import type { CallRequest } from '../../../lib/tinybird/endpoint/pipe-caller.ts'
import { clock } from '../../../ui/clock.svelte.ts'
import { Latest } from '../../../ui/latest.svelte.ts'
import type { View } from '../../../workers/pipes/types.ts'
import { keys } from '../../keys/state.svelte.ts'
import type { Display } from '../display.svelte.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'
import { asText } from './params.ts'
import { RequestMemory } from './request-memory.ts'
import { RequestToken } from './token.svelte.ts'

/** Values that are not text need a JSON body. */
const needsJson = (params: Params) => Object.values(params).some((value) => typeof value !== 'string')

interface Draft extends Pick<PipeRequest, 'text' | 'params' | 'findings' | 'loaded'> {
  isJson: boolean
}

/** The open pipe's request, as it is typed and as the form has it. Each rewrites the other. */
export class PipeRequest {
  text = $state('')
  params = $state.raw<Params>({})
  findings = $state.raw<Finding[]>([])
  /** Set while a request from a test or a finding stands in for the user's own. Edits then change only that one. */
  loaded = $state.raw<{ source: string; own: Draft }>()
  /** The parameters that lead the form. Typing in the form does not change them, so that no row moves. */
  leading = $state.raw<string[]>([])
  /** Renders as Tinybird does to validate a pipe. */
  usesDummyValues = $state(false)
  readonly token: RequestToken
  /** The SQL, the trace and the lint findings, as the worker last gave them. */
  readonly view = new Latest<View>()
  /** Named in a pasted URL, but not in the project. */
  missingPipe = $state<string>()
  /** From a pasted URL. */
  origin?: string
  /** The user's own requests in the open project. */
  memory = new RequestMemory()
  #isJson = false
  #place: { id: string; pipe: string }
  /** Those of the pipes that were left. */
  readonly #drafts = new Map<string, Draft>()
  #isEditedHere = false
  readonly #project: OpenProject
  readonly #display: Display

  constructor(project: OpenProject, display: Display) {
    this.#project = project
    this.#display = display
    this.#place = { id: project.id, pipe: project.pipe }
    this.token = new RequestToken(project, () => this.#dropToken())
  }

  get #draft(): Draft {
    const { text, params, findings, loaded } = this
    return { text, params, findings, loaded, isJson: this.#isJson }
  }

  #show({ isJson, ...draft }: Draft) {
    Object.assign(this, draft, { leading: Object.keys(draft.params), missingPipe: undefined })
    this.#isJson = isJson
  }

  #showParams(params: Params, loaded?: Draft['loaded']) {
    this.#show({ text: '', params, findings: [], loaded, isJson: needsJson(params) })
    this.text = this.withoutToken
  }

  /** Puts the request away and takes out the open pipe's, if another pipe has been opened. */
  followPipe() {
    const left = this.#place
    const { id, pipe } = this.#project
    if (left.id === id && left.pipe === pipe) return
    this.#dropToken()
    this.#drafts.set(left.pipe, this.#draft)
    if (left.id !== id) {
      this.memory = new RequestMemory()
      this.#drafts.clear()
    }
    this.#place = { id, pipe }
    this.#isEditedHere = false
    const draft = this.#drafts.get(pipe)
    if (draft) this.#show(draft)
    else this.#showParams(this.memory.get(pipe)?.params ?? {})
  }

  /** Shows what is remembered for the pipe, with other pipes' values for what it reads, unless the user was quicker. */
  recall(read?: string[]) {
    if (this.#isEditedHere || this.loaded) return
    const { pipe } = this.#place
    const params = read ? this.memory.open(pipe, read) : (this.memory.get(pipe)?.params ?? {})
    const isSame = (name: string) => params[name] === this.params[name]
    if (!Object.keys({ ...params, ...this.params }).every(isSame)) this.#showParams(params)
  }

  /** Takes a query string, a JSON body, a URL or a curl command. */
  async type(text: string) {
    this.followPipe()
    const { memory, loaded } = this
    const place = this.#place
    this.text = text
    this.#isEditedHere = true
    const read = await this.#project.worker.call((api) => api.readRequest(text))
    const { params, pipe } = read
    this.followPipe()
    const hasLeft = place !== this.#place
    if (hasLeft && params && !loaded && !pipe) {
      memory.edit(place.pipe, params)
      this.#drafts.delete(place.pipe)
    }
    if (hasLeft || text !== this.text) return

    const path = pipe && this.#project.pathOfPipe(pipe)
    if (path) this.#moveTextTo(path)
    this.missingPipe = path || this.#project.isScratch ? undefined : pipe
    this.findings = read.findings
    this.origin = read.origin ?? this.origin
    this.#isJson = read.isJson
    if (read.token !== undefined) this.token.takeFromUrl(read.token)
    if (params) this.#edit(params)
    this.leading = Object.keys(this.params)
  }

  /** A URL belongs to the pipe that it names. The one that it was pasted in keeps its request. */
  #moveTextTo(path: string) {
    const { text } = this
    const isOther = path !== this.#project.pipe
    this.#project.select(path)
    if (!isOther) return
    this.text = this.withoutToken
    this.followPipe()
    Object.assign(this, { text, loaded: undefined })
  }

  #edit(params: Params) {
    this.params = params
    this.#isEditedHere = true
    if (!this.loaded) this.memory.edit(this.#place.pipe, params)
  }

  replace(params: Params) {
    this.followPipe()
    this.#showParams(params, this.loaded)
    this.#edit(params)
  }

  /** Undefined makes the parameter absent, which is not the same as empty. */
  set(name: string, value: string | undefined) {
    this.#edit(
      Object.fromEntries(Object.entries({ ...this.params, [name]: value }).filter(([, each]) => each !== undefined)),
    )
    Object.assign(this, { text: this.withoutToken, findings: [], missingPipe: undefined })
  }

  /** Shows a request in place of the user's own, which stays as it is. `source` ends "This request is from". */
  load(params: Params, source: string) {
    this.followPipe()
    this.#dropToken()
    this.#showParams(params, { source, own: this.loaded?.own ?? this.#draft })
  }

  backToOwn() {
    this.followPipe()
    if (!this.loaded) return
    this.#show(this.loaded.own)
    this.#isEditedHere = false
  }

  keepLoaded() {
    this.loaded = undefined
    this.#edit(this.params)
  }

  /** Or the next edit of a pasted URL would bring its token back, after another has replaced it. */
  #dropToken() {
    const { text } = this.token.held
    if (text && this.text.includes(text)) this.text = this.withoutToken
  }

  /** The parameters alone, whatever URL or command they were typed in. */
  get withoutToken(): string {
    if (this.#isJson) return JSON.stringify(this.params)
    const query = new URLSearchParams(Object.entries(this.params).map(([name, value]) => [name, asText(value)]))
    return query.toString().replace(/%2C|%3A/g, decodeURIComponent)
  }

  get call(): CallRequest {
    const { text: token, scopes } = this.token.held
    const mode = this.usesDummyValues ? 'placeholder' : 'request'
    // Only a token makes the answer depend on the keys and the clock.
    const credentials = token && {
      token,
      keys: keys.text,
      secretEncoding: keys.encoding,
      now: new Date(clock.nowFor(this.token.subject)),
    }
    return { pipe: this.#project.pipe, params: this.params, mode, scopes, ...credentials }
  }

  /** Asks the worker for a new `view`. */
  render() {
    const project = this.#project
    const asked = {
      ...this.call,
      file: project.file,
      hasAllProblems: this.#display.problemFilter.needsAll,
      asOneStatement: this.#display.isOneStatement,
      withAllNodes: this.#display.unabridgedPipe === project.pipe,
    }
    this.view.request(() => project.worker.call((api) => api.view(asked)).finally(() => (project.loading = undefined)))
  }

  follow() {
    $effect(() => {
      void this.#project.revision
      this.render()
    })
  }
}
