import type { Location } from '../../../lib/finding.ts'
import type { Cursor, Readers } from '../../../lib/tinybird/project/definitions.ts'
import { notices } from '../../../ui/notices.svelte.ts'
import type { Display } from '../display.svelte.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'

/** Going to definitions and readers, and back. */
export class Jumps {
  readers = $state.raw<Readers>()
  #left = $state.raw<Location[]>([])
  readonly #project: OpenProject
  readonly #display: Display
  readonly #reachable = $derived.by(() => this.#left.filter(({ file }) => this.#project.contentOf(file) !== undefined))
  readonly previous = $derived(this.#reachable.at(-1))

  constructor(project: OpenProject, display: Display) {
    this.#project = project
    this.#display = display
    project.on('leave', () => {
      this.#left = []
      this.readers = undefined
    })
  }

  cursorAt(offset: number): Cursor {
    return { file: this.#project.file, offset, pipe: this.#project.pipe }
  }

  #currentPlace(): Location {
    const { file } = this.#project
    const state = this.#display.editors.get(file)?.state
    const at = state?.selection.main.head ?? 0
    const { number = 1, from = 0 } = state?.doc.lineAt(at) ?? {}
    return { file, line: number, column: at - from + 1, range: { from: at, to: at } }
  }

  go(location: Location) {
    if (this.#project.contentOf(location.file) === undefined) return
    this.#left = [...this.#reachable, this.#currentPlace()]
    this.#display.reveal(location)
  }

  back() {
    const { previous } = this
    this.#left = this.#reachable.slice(0, -1)
    if (previous) this.#display.reveal(previous)
  }

  async toDefinition() {
    const cursor = this.cursorAt(this.#currentPlace().range.from)
    const definition = await this.#project.worker.call((api) => api.definitionAt(cursor))
    if (this.#project.file !== cursor.file) return
    if (definition) this.go(definition.location)
    else notices.show("The cursor isn't on a data source, pipe, node or include of this project.")
  }

  async listReaders() {
    const { id, worker } = this.#project
    const cursor = this.cursorAt(this.#currentPlace().range.from)
    const readers = await worker.call((api) => api.readersAt(cursor))
    if (id !== this.#project.id) return
    this.readers = readers
    if (!readers) notices.show("This file doesn't define a data source, pipe or include.")
  }

  /** Edits move the readers, and add and remove some. */
  async refreshReaders() {
    const listed = this.readers
    if (!listed) return
    const readers = await this.#project.worker.call((api) => api.readersOf(listed.of))
    if (this.readers === listed) this.readers = { ...listed, ...readers }
  }
}
