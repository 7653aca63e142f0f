import type { Location } from '../../lib/finding.ts'
import { maximised } from '../../ui/maximised.svelte.ts'
import type { ValueOrigin } from '../../workers/pipes/types.ts'
import { registerViews } from '../navigation.svelte.ts'
import { ProblemFilter } from './checks/problem-filter.svelte.ts'
import { Jumps } from './editor/jumps.svelte.ts'
import type { KeptEditor } from './editor/kept-editors.ts'
import { TreeState } from './files/tree-state.svelte.ts'
import type { OpenProject } from './project/open-project.svelte.ts'

export const REQUEST_TABS = ['SQL', 'Rows', 'Trace'] as const
export const PROJECT_TABS = ['Tests', 'Isolation', 'Data', 'Lineage'] as const
/** What a narrow window shows one at a time. The result stands under its request. */
export const PAGES = ['Files', 'Editor', 'Request'] as const
export type Section = (typeof PAGES)[number] | 'Result'
export type Tab = (typeof REQUEST_TABS | typeof PROJECT_TABS)[number]

const pageOf = (section: Section) => (section === 'Result' ? 'Request' : section)

/** What is in sight. Nothing here changes an answer. */
export class Display {
  readonly #tabs = registerViews<Tab>('Pipes', [...REQUEST_TABS, ...PROJECT_TABS])
  page = $state<(typeof PAGES)[number]>('Request')
  /** A project view takes the place of the editor, the request and its result. */
  readonly isProjectView = $derived(PROJECT_TABS.some((name) => name === this.tab))
  isOneStatement = $state(false)
  /** The box for a URL or a query string is open. */
  showsQuery = $state(false)
  isSavingTest = $state(false)
  /** The pipe whose nodes are all shown, however many. */
  unabridgedPipe = $state<string>()
  /** The value in the SQL that the pointer or the focus is on. */
  pointed = $state.raw<ValueOrigin>()
  /** A place that the editor has yet to show. */
  wanted = $state.raw<Location>()
  tree = $state.raw(new TreeState())
  /** By path, the editors of the files that were shown since the project was opened. */
  editors = new Map<string, KeptEditor>()
  readonly problemFilter = new ProblemFilter()
  readonly jumps: Jumps
  readonly #project: OpenProject
  /** The tab to come back to from a project view. */
  #requestTab: Tab = 'SQL'

  constructor(project: OpenProject) {
    this.#project = project
    this.jumps = new Jumps(project, this)
    if (this.tab === 'SQL') this.page = 'Editor'
    project.on('leave', () => {
      this.tree = new TreeState()
      this.editors = new Map()
    })
  }

  get tab() {
    return this.#tabs.selected
  }

  set tab(name) {
    this.#tabs.selected = name
    if (this.isProjectView) maximised.place = null
    else this.show('Result')
  }

  /** Brings a section into sight, from behind a project view, a maximised pane or another section. */
  show(section: Section) {
    if (this.isProjectView) this.#tabs.selected = this.#requestTab
    if (!maximised.place?.matches(`[data-section=${section}]`)) maximised.place = null
    this.page = pageOf(section)
  }

  /** In a narrow window. */
  isShown(section: Section): boolean {
    return !this.isProjectView && this.page === pageOf(section)
  }

  /** Shows a file or an SDK definition in the editor, from any view. A pipe also becomes the one that is called. */
  showFile(path: string) {
    this.#project.select(path)
    this.wanted = this.#project.definitions.find(path)?.location ?? this.wanted
    this.show('Editor')
  }

  /** Selects a place in the editor. The request still goes to the same pipe. */
  reveal(location: Location) {
    this.#project.file = location.file
    this.wanted = location
    this.show('Editor')
  }

  follow() {
    // Back and Forward change the tab too.
    $effect(() => {
      if (!this.isProjectView) this.#requestTab = this.tab
    })
  }
}
