import { notices, type Notice } from '../../../ui/notices.svelte.ts'
import { firstFew } from '../counted.ts'
import type { Services } from '../services.ts'
import { editCount } from './changes.ts'
import { titleOf, type OpenProject, type ProjectData } from './open-project.svelte.ts'
import { OtherTabs } from './other-tabs.svelte.ts'
import { Preferences } from './preferences.svelte.ts'
import { ProjectStore, type Records, type Snapshot } from './store.svelte.ts'

/** A project that was replaced while it had edits. */
export interface SetAside {
  id: string
  name: string
  editedFiles: number
  /** Unknown for one that an earlier release stored. */
  editedAt?: number
  /** Kept where it was open in this tab, since the stored copy has no credentials. */
  snapshot?: Snapshot
}

interface Discarded {
  kept: SetAside
  removed: Promise<Records | undefined>
}

const newestFirst = (list: SetAside[]) => list.toSorted((a, b) => (b.editedAt ?? 0) - (a.editedAt ?? 0))

/** Stores the open project as it changes, and never drops the edits of one that is replaced. */
export class Projects {
  setAside = $state.raw<SetAside[]>([])
  /** Settles once the project of the last visit is back. */
  restored = Promise.resolve()
  readonly store: ProjectStore
  readonly preferences: Preferences
  readonly otherTabs: OtherTabs
  readonly #project: OpenProject
  #undo?: { notice: Notice; discarded: Discarded[] }

  constructor(project: OpenProject, { database, channel }: Pick<Services, 'database' | 'channel'>) {
    this.#project = project
    this.store = new ProjectStore(database, {
      redact: (texts) => project.worker.call((api) => api.redacted(texts)),
      onEdited: (id, taken) => {
        if (id !== project.id) return
        if (taken) this.otherTabs.notice(taken)
        this.otherTabs.announceEdit()
      },
    })
    this.preferences = new Preferences(project, this.store)
    this.otherTabs = new OtherTabs(project, channel, () => this.store.placeOf(project.id))
    project.on('change', () => {
      if (project.revision > 0) this.store.save(this.#snapshot)
    })
  }

  get #snapshot(): Snapshot {
    const { data, file, pipe } = this.#project
    return { data, file, pipe }
  }

  switchTo(data: ProjectData, file?: string, pipe = file) {
    const placeId = this.store.placeOf(data.id).id
    this.setAside = this.setAside.filter(({ id }) => id !== data.id && id !== placeId)
    this.#putAway()
    this.#project.replace(data, file, pipe)
  }

  #putAway() {
    const snapshot = this.#snapshot
    const { id, name, editedAt } = snapshot.data
    const editedFiles = editCount(snapshot.data)
    if (editedFiles === 0) {
      void this.store.forgetUnedited(id)
      return
    }
    this.setAside = newestFirst([{ id, name, editedFiles, editedAt, snapshot }, ...this.setAside])
    const until = this.store.problem ? ' until you close this tab' : ''
    notices.show(`Your edits to ${titleOf({ name })} are kept under Set aside${until}.`, {
      label: 'Reopen',
      run: () => this.reopen(id),
    })
  }

  /** Says why, if there is something stored that can't be opened or lacks a part. */
  async #load(id?: string): Promise<Snapshot | undefined> {
    const stored = await this.store.load(id)
    if (stored === 'too-new') {
      notices.show("A newer Tokenscope stored this project, so we can't open it. We left it as it is.")
      return undefined
    }
    if (stored?.redacted.length)
      notices.show(`Credentials and tokens are never stored, so they are missing from ${firstFew(stored.redacted, 5)}.`)
    return stored
  }

  async reopen(id: string) {
    const found = this.setAside.find((each) => each.id === id)?.snapshot ?? (await this.#load(id))
    if (found) this.switchTo(found.data, found.file, found.pipe)
  }

  /** This tab's own edits are set aside, unless the other tab's version has them too. */
  async loadOtherTabsVersion() {
    const { version } = this.otherTabs
    const { id } = this.#project
    if (!version) return
    const found = await this.#load(version)
    if (id !== this.#project.id) return
    if (!found) {
      this.otherTabs.dismiss()
      notices.show("The other tab's version is no longer stored.")
    } else if (this.store.placeOf(id).id === version) this.#project.replace(found.data, found.file, found.pipe)
    else this.switchTo(found.data, found.file, found.pipe)
  }

  /** One Undo covers all that were discarded while it was on offer, so a double click loses nothing. */
  discard(kept: SetAside) {
    this.setAside = this.setAside.filter((each) => each !== kept)
    const earlier = this.#undo && notices.all.includes(this.#undo.notice) ? this.#undo.discarded : []
    const discarded = [...earlier, { kept, removed: this.store.discard(kept.id) }]
    const what = discarded.length > 1 ? `${discarded.length} projects` : titleOf(kept)
    const notice = notices.show(`Discarded your edits to ${what}.`, {
      label: 'Undo',
      run: () => this.#putBack(discarded),
    })
    this.#undo = { notice, discarded }
  }

  async #putBack(discarded: Discarded[]) {
    this.#undo = undefined
    for (const { kept, removed } of discarded) {
      await this.store.write((await removed) ?? [])
      this.setAside = newestFirst([kept, ...this.setAside])
    }
  }

  /** Brings back the project of the last visit, and lists those that were set aside. */
  restore(): Promise<void> {
    this.restored = this.#restore()
    return this.restored
  }

  async #restore() {
    const last = await this.#load()
    // Whatever the user has begun in the meantime wins.
    if (last && this.#project.revision === 0) this.switchTo(last.data, last.file, last.pipe)
    for (const { id, name, edits, editedAt } of (await this.store.list()) ?? []) {
      const isKnown = id === this.#project.id || this.setAside.some((each) => each.id === id)
      const editedFiles = Object.keys(edits).length
      if (isKnown) continue
      if (editedFiles === 0) void this.store.forgetUnedited(id)
      else this.setAside = newestFirst([...this.setAside, { id, name, editedFiles, editedAt }])
    }
  }
}
