import type { Services } from '../services.ts'
import { fingerprintOf, isSameProject, type Fingerprint } from './fingerprint.ts'
import type { OpenProject } from './open-project.svelte.ts'
import type { Place } from './store.svelte.ts'

type Announcement = Place & Fingerprint

/** Tells the other tabs of this one's edits, and notices theirs. */
export class OtherTabs {
  /** Where another tab stores its version of the open project. */
  version = $state<string>()
  #dismissed?: string
  readonly #project: OpenProject
  readonly #channel: Services['channel']
  readonly #place: () => Place

  constructor(project: OpenProject, channel: Services['channel'], place: () => Place) {
    this.#project = project
    this.#channel = channel
    this.#place = place
    channel.onmessage = ({ data }: MessageEvent<Announcement>) => {
      if (this.#isOfOpenProject(data)) this.notice(data.id)
    }
    project.on('leave', () => {
      this.version = undefined
      this.#dismissed = undefined
    })
  }

  #isOfOpenProject(other: Announcement): boolean {
    const { id, origin } = this.#place()
    if ([id, origin].some((each) => each === other.id || each === other.origin)) return true
    // Each tab may have opened the folder for itself.
    const { data, paths, isScratch } = this.#project
    return !isScratch && isSameProject(other, data.name, paths)
  }

  announceEdit() {
    const { data, paths } = this.#project
    this.#channel.postMessage({ ...this.#place(), ...fingerprintOf(data.name, paths) } satisfies Announcement)
  }

  notice(storedAs: string) {
    if (storedAs !== this.#dismissed) this.version = storedAs
  }

  dismiss() {
    this.#dismissed = this.version
    this.version = undefined
  }
}
