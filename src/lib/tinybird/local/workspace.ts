import type { Finding } from '../../finding.ts'
import type { Pipe } from '../datafile/types.ts'
import type { LoadedProject } from '../project/loaded-project.ts'
import type { Resources } from '../project/resources.ts'
import type { StepOutcome } from '../run/types.ts'
import { buildErrors, changedNames, newErrors, newSqlErrors } from './edits.ts'
import { describeLoss } from './history.ts'
import { schemaOf, type StartingRows } from './schema.ts'
import { Store, type Built, type Instance } from './store.ts'
import { RateLimiter, type StaticToken, type Tokens } from './tokens.ts'

export interface WorkspaceOptions {
  tokens: Tokens
  startClickHouse(): Instance
  startingRows(resources: Resources): StartingRows
  /** After ClickHouse has died and all rows are back. */
  onRestart(): void
}

/** The project as it is being served. */
export interface Version {
  project: LoadedProject
  resources: Resources
  endpoints: Set<Pipe>
  staticTokens: StaticToken[]
}

export interface Reload {
  /** The names of the pipes and data sources that are now served differently. */
  changed: string[]
  /** Why some of the edits, or all, weren't taken. */
  errors: Finding[]
  /** Where the tables were built again: the loads of their starting rows. */
  loads?: StepOutcome[]
  /** Rows that the new schema has no place for. */
  losses: string[]
}

async function versionOf(project: LoadedProject, tokens: Tokens): Promise<Version> {
  const { resources } = project
  return {
    project,
    resources,
    endpoints: new Set(resources.endpoints),
    staticTokens: await tokens.staticTokens(resources),
  }
}

/** Undefined for a file that is new in `saved`. `textOf` alone would read such a file from the disk. */
function servedText(served: LoadedProject, saved: LoadedProject, file: string): string | undefined {
  const text = served.textOf(file)
  const isInput = [...served.entries.values()].some(({ inputs }) => inputs.has(file))
  return isInput || text !== saved.textOf(file) ? text : undefined
}

/** A project with its rows and tokens: all that the API works on. */
export class Workspace {
  readonly tokens: Tokens
  readonly store: Store
  readonly rateLimiter = new RateLimiter()
  /** The latest copy jobs, by id, as the API shows them. */
  readonly jobs = new Map<string, object>()
  version: Version
  readonly #startingRows: WorkspaceOptions['startingRows']

  private constructor(version: Version, store: Store, options: WorkspaceOptions) {
    this.version = version
    this.store = store
    this.tokens = options.tokens
    this.#startingRows = options.startingRows
  }

  static async open(project: LoadedProject, options: WorkspaceOptions): Promise<Workspace> {
    const schema = schemaOf(project.resources, options.startingRows(project.resources))
    const store = await Store.open(schema, options.startClickHouse, options.onRestart)
    return new Workspace(await versionOf(project, options.tokens), store, options)
  }

  /** Serves `project` unless it has new errors, which it gives. Errors in the `excused` files don't count. */
  async #switchTo(project: LoadedProject, excused = new Set<string | undefined>()): Promise<Finding[]> {
    const serving = this.version
    const unexcused = (found: Finding[]) => found.filter(({ location }) => !excused.has(location?.file))
    let errors = unexcused(newErrors(project.findings, serving.project.findings))
    if (errors.length > 0) return errors

    const version = await versionOf(project, this.tokens)
    const changed = changedNames(serving.resources, version.resources)
    const accepts = async (candidate: Built) => {
      errors = unexcused(newErrors(buildErrors(candidate), buildErrors(this.store.current)))
      if (errors.length === 0) errors = unexcused(await newSqlErrors(candidate, serving.resources, changed))
      return errors.length === 0
    }
    const schema = schemaOf(version.resources, this.#startingRows(version.resources))
    if (await this.store.migrate(schema, accepts)) this.version = version
    return errors
  }

  /**
   * Puts each broken file back to the text that is being served, until the rest can be served, and gives every error
   * on the way. A new file has no such text, so it is served with its errors.
   */
  async #switchToWhatWorks(project: LoadedProject): Promise<Finding[]> {
    const found: Finding[] = []
    const reverted = new Set<string>()
    const excused = new Set<string | undefined>()
    let errors = await this.#switchTo(project)
    while (errors.length > 0) {
      found.push(...newErrors(errors, found))
      const files = new Set(errors.flatMap(({ location }) => location?.file ?? []))
      const untried = [...files].filter((file) => !reverted.has(file))
      if (untried.length === 0) break
      for (const file of untried) {
        reverted.add(file)
        const lastGoodText = servedText(this.version.project, project, file)
        if (lastGoodText === undefined) excused.add(file)
        else project.edit(file, lastGoodText)
      }
      errors = await this.#switchTo(project, excused)
    }
    return found
  }

  /** Takes the project as it has been saved. The rows that were sent stay. */
  async reload(project: LoadedProject): Promise<Reload> {
    const servedBefore = this.version.resources
    const builtBefore = this.store.current
    const errors = await this.#switchToWhatWorks(project)
    const changed = changedNames(servedBefore, this.version.resources)
    const { instance, outcomes, losses } = this.store.current
    if (instance === builtBefore.instance) return { changed, errors, losses: [] }
    return { changed, errors, loads: outcomes.filter(({ kind }) => kind === 'load'), losses: losses.map(describeLoss) }
  }
}
