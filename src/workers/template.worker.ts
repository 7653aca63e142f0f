import type { CallRequest } from '../lib/tinybird/endpoint/pipe-caller.ts'
import { readRequest } from '../lib/tinybird/endpoint/read-request.ts'
import { declaredScopes } from '../lib/tinybird/endpoint/static-scopes.ts'
import type { SqlChecker, SqlCheckHost } from '../lib/tinybird/analyse/check-sql.ts'
import { DECLARATIONS_FILE, withDeclaration, type Answer } from '../lib/tinybird/project/declarations.ts'
import type { ProjectFiles } from '../lib/tinybird/project/files.ts'
import {
  definitionAt,
  readersAt,
  readersOf,
  sdkDefinitionsOf,
  type Cursor,
  type Definition,
} from '../lib/tinybird/project/definitions.ts'
import { lintNode } from '../lib/tinybird/lint/index.ts'
import { findPlace, type Named } from '../lib/tinybird/project/find-place.ts'
import { pipeParameters } from '../lib/tinybird/project/parameters.ts'
import { suggestScopes } from '../lib/tinybird/project/suggest-scopes.ts'
import { suggestTenants } from '../lib/tinybird/project/suggest-tenants.ts'
import { LoadedProject, type ProjectOptions } from '../lib/tinybird/project/loaded-project.ts'
import { runQuery, type Engine } from '../lib/tinybird/run/engine.ts'
import { findLeakValues, honestParams } from '../lib/tinybird/isolation/rows/leak-values.ts'
import { planFor } from '../lib/tinybird/run/plan.ts'
import type { TestData } from '../lib/tinybird/run/record-test.ts'
import type { NewTest } from '../lib/tinybird/run/write-test.ts'
import { runRequest, type PreparedEngine, type RequestToRun } from '../lib/tinybird/run/run-request.ts'
import type { TestFile } from '../lib/tinybird/run/run-tests.ts'
import { statementFor } from '../lib/tinybird/run/statement.ts'
import { stepsFor, type Addition, type RowFile } from '../lib/tinybird/run/steps.ts'
import type { Step } from '../lib/tinybird/run/types.ts'
import type { SampleOptions } from '../lib/tinybird/samples/generate.ts'
import { decodeToken } from '../lib/jwt/decode.ts'
import { scopesOf } from '../lib/tinybird/token/scopes.ts'
import { copyAs, type CopyForm } from './pipes/copy.ts'
import type { StoredCopy } from './pipes/disk.ts'
import type { ViewRequest } from './pipes/types.ts'
import { PipeViewCache } from './pipes/pipe-view.ts'
import { throwawayKeyOf } from './pipes/token-summary.ts'
import { reportProgress, serve } from './serve.ts'

let source: [texts: Record<string, string>, options: ProjectOptions & { scratchPath?: string }] = [{}, {}]
let sqlChecker: SqlChecker | undefined
let cache: PipeViewCache | undefined

/** Loads on first use, so that a project that is replaced at once costs nothing. */
function current(): PipeViewCache {
  const onProgress = (done: number, total: number) => reportProgress({ label: 'Reading the project', done, total })
  cache ??= new PipeViewCache(new LoadedProject(source[0], { ...source[1], lint: lintNode }, onProgress))
  return cache
}

/** An SDK project has to wait for the TypeScript parser. */
async function views(): Promise<PipeViewCache> {
  while (current().loaded.needsParser) await current().loaded.readDefinitions()
  return current()
}

const project = async () => (await views()).loaded
const resources = async () => (await project()).resources

const files = () => import('../lib/tinybird/project/files.ts')
const completions = () => import('../lib/tinybird/project/completions.ts')
const testWriter = () => import('../lib/tinybird/run/write-test.ts')
const disk = () => import('./pipes/disk.ts')
const samples = () => import('./pipes/samples.ts')

const api = {
  open(...given: typeof source) {
    source = given
    cache = undefined
  },
  edit: (path: string, text: string) => current().loaded.edit(path, text),
  view: async (request: ViewRequest) => (await views()).view(request),
  sdkDefinitions: async () => sdkDefinitionsOf(await project()),
  copyAs: async (form: CopyForm, request: CallRequest, origin?: string) => copyAs(await views(), form, request, origin),
  lineage: async (focus: string, isWhole: boolean, mayTrim: boolean) =>
    (await import('../lib/tinybird/project/lineage.ts')).lineageOf(await project(), focus, isWhole, mayTrim),
  async declaredScopes() {
    const { pipes, datasources } = await resources()
    return declaredScopes(pipes.values(), datasources.values())
  },
  findPlace: async (named: Named, current?: string) => findPlace(await resources(), named, current),
  definitionAt: async (cursor: Cursor) => definitionAt(await project(), cursor),
  readersAt: async (cursor: Cursor) => readersAt(await project(), cursor),
  readersOf: async (definition: Definition) => readersOf(await project(), definition),
  tablesAt: async (cursor: Cursor) => (await completions()).tablesAt(await project(), cursor),
  columnsAt: async (cursor: Cursor, qualifier?: string) =>
    (await completions()).columnsAt(await project(), cursor, qualifier),
  suggestScopes: async () => suggestScopes(await resources()),
  suggestTenants: async () => suggestTenants(await resources()),
  /** The declarations file, with an answer added. */
  async declare(answer: Answer) {
    const loaded = await project()
    const path = loaded.declarationsPath ?? DECLARATIONS_FILE
    return { path, text: withDeclaration(loaded.textOf(path), answer) }
  },
  async checkSql(first: string, fixedParams: string[], host: SqlCheckHost) {
    const { SqlChecker } = await import('../lib/tinybird/analyse/check-sql.ts')
    sqlChecker ??= new SqlChecker()
    await sqlChecker.check(await resources(), first, fixedParams, host)
  },
  plan: async () => planFor(await resources()),
  steps: async (fixtures: RowFile[], additions: Addition[]) => stepsFor(await resources(), fixtures, additions),
  statement: async (request: CallRequest, node?: string) => statementFor(await views(), request, node),
  honestParams: async (request: CallRequest, leaking: string[]) => honestParams(await views(), request, leaking),
  // Runs are led from here and not from the engine's worker, which a late query may end.
  findLeakValues,
  runQuery,
  runRequest: async (engine: PreparedEngine, request: RequestToRun) => runRequest(engine, await views(), request),
  async runTests(engine: Engine, steps: Step[], files: TestFile[], beforeTest: (done: number, total: number) => void) {
    const { runTests } = await import('../lib/tinybird/run/run-tests.ts')
    return runTests(engine, await views(), steps, files, beforeTest, { looksForChance: true })
  },
  readTests: async (path: string, text: string) =>
    (await import('../lib/tinybird/run/test-files.ts')).readTests(path, text),
  recordTest: async (engine: Engine, call: CallRequest, data: TestData) =>
    (await import('../lib/tinybird/run/record-test.ts')).recordTest(engine, await views(), call, data),
  testFileOf: async (pipe: string, paths: string[]) => (await testWriter()).testFileOf(pipe, paths),
  withTest: async (path: string, text: string, test: NewTest) => (await testWriter()).withTest(path, text, test),
  async parameterNames(path: string) {
    const loaded = await project()
    const pipe = loaded.pipeAt(path)
    return pipe ? pipeParameters(loaded.resources, pipe, true).map(({ name }) => name) : []
  },
  async readRequest(text: string) {
    const request = readRequest(text)
    return { ...request, pipe: request.pipe && (await resources()).nameOf(request.pipe) }
  },
  generateSamples: async (options: SampleOptions) => (await samples()).generate(await views(), options),
  sampleOffers: async (options: SampleOptions, pipe: string) => (await samples()).offers(await views(), options, pipe),
  fillParameters: async (options: SampleOptions, engine: Engine, steps: Step[], call: CallRequest) =>
    (await samples()).fill(await views(), options, engine, steps, call),
  throwawayKeyOf,
  async readablePipes(token: string) {
    const all = await resources()
    const scopes = scopesOf(decodeToken(token).claims ?? {})
    return scopes.flatMap(({ type, resource }) => (type === 'PIPES:READ' && resource ? all.nameOf(resource) : []))
  },
  openFiles: async (given: [string, Blob][]) => (await files()).openFiles(given),
  pickSources: async (opened: ProjectFiles, sources: Record<string, Blob>) =>
    (await import('../lib/tinybird/project/pick-sources.ts')).pickSources(opened, sources),
  zip: async (all: ProjectFiles) => (await files()).zipFiles(all),
  redacted: async (texts: Record<string, string>) => (await files()).redactedTexts(texts),
  textOnDisk: async (bytes: Uint8Array) => (await disk()).textOnDisk(bytes),
  bytesToSave: async (original: Uint8Array, text: string, placeholders: string[]) =>
    (await disk()).bytesToSave(original, text, placeholders),
  restoreCredentials: async (stored: StoredCopy, onDisk: Record<string, string>) =>
    (await disk()).restoreCredentials(stored, onDisk),
  async exampleScopes() {
    const { EXAMPLE_PROJECT } = await import('./example-project.ts')
    const texts = Object.entries(EXAMPLE_PROJECT).filter(
      (entry): entry is [string, string] => typeof entry[1] === 'string',
    )
    return suggestScopes(new LoadedProject(Object.fromEntries(texts), {}).resources)
  },
  exampleProject: async () => (await import('./example-project.ts')).EXAMPLE_PROJECT,
}

export type TemplateApi = typeof api
serve(api)
