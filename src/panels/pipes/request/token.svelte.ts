import { keys } from '../../keys/state.svelte.ts'
import { signWithScope, type AddScope } from '../../token/add-scope.ts'
import { ownSettings } from '../../token/replace.svelte.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'

export type TokenSource = 'the example' | 'Mint' | 'the Token panel' | 'a pasted URL' | 'typed'

export interface HeldToken {
  text: string
  /** A static token's. */
  scopes: string
  source: TokenSource
  /** The pipes whose scopes were added here. */
  added: string[]
}

const NO_TOKEN: HeldToken = { text: '', scopes: '', source: 'typed', added: [] }

/** The request's token. An example's token and key leave with the example, and the user's own comes back. */
export class RequestToken {
  held = $state.raw(NO_TOKEN)
  /** The user's token, while an example's or none stands in for it. */
  covered = $state.raw<HeldToken>()
  readonly #exampleTokens = new Set<string>()
  readonly #exampleKeys = new Set<string>()
  readonly #project: OpenProject
  readonly #beforeReplace: () => void

  constructor(project: OpenProject, beforeReplace: () => void) {
    this.#project = project
    this.#beforeReplace = beforeReplace
    project.on('leave', () => this.#leaveExample())
  }

  /** What a clock that is stopped for this token alone goes by. */
  get subject(): string {
    return this.held.text.trim()
  }

  hold(token: Partial<HeldToken>) {
    const next = { ...NO_TOKEN, ...token }
    if (next.text !== this.held.text) this.#beforeReplace()
    this.held = next
  }

  /** The URL keeps its token, so that typing in it isn't disturbed. */
  takeFromUrl(text: string) {
    if (text !== this.held.text) this.held = { text, scopes: this.held.scopes, source: 'a pasted URL', added: [] }
  }

  setScopes(scopes: string) {
    this.held = { ...this.held, scopes }
  }

  /** `jwt` is the token as found in the held text. */
  async addScope(action: AddScope, jwt = this.held.text) {
    const { text, source, added } = this.held
    const signed = await signWithScope(jwt, action)
    if (!signed || this.held.text !== text) return
    if (this.#exampleTokens.has(text)) this.#exampleTokens.add(signed)
    this.hold({ text: signed, source, added: [...added, action.scope.resource] })
  }

  get #isOwn(): boolean {
    const { text, scopes } = this.held
    return text ? !this.#exampleTokens.has(text) : scopes !== ''
  }

  coverOwn() {
    if (this.#isOwn) this.covered = this.held
    this.hold({})
  }

  restoreOwn() {
    this.hold(this.covered ?? {})
    this.covered = undefined
  }

  holdExample(text: string, key: string, source: TokenSource) {
    this.coverOwn()
    this.#exampleTokens.add(text)
    this.#exampleKeys.add(key)
    this.hold({ text, source })
  }

  #leaveExample() {
    if (!this.#isOwn) this.restoreOwn()
    this.covered = undefined
    this.#exampleTokens.clear()
    if (this.#exampleKeys.size > 0) void this.#removeExampleKeys()
  }

  /** A key stays if it signed the user's own token too, as Mint's may have. */
  async #removeExampleKeys() {
    const leaving = [...this.#exampleKeys]
    this.#exampleKeys.clear()
    const { text } = this.held
    const needed = text && (await this.#project.worker.call((api) => api.throwawayKeyOf(text, leaving.join('\n'))))
    // An example in the Token panel may have covered the user's keys.
    Object.assign(keys, ownSettings().keys)
    for (const key of leaving.filter((each) => each !== needed && !this.#exampleKeys.has(each)))
      keys.text = keys.text.replace(`\n\n${key}`, '').replace(key, '').trim()
  }
}
