import { identify } from '../lib/inspect/caller.ts'
import { closest, listOf } from '../lib/text/wording.ts'
import { isTestFile, MAX_FILE_LENGTH } from '../lib/tinybird/datafile/paths.ts'
import { PipeCaller } from '../lib/tinybird/endpoint/pipe-caller.ts'
import { readRequest } from '../lib/tinybird/endpoint/read-request.ts'
import { readProjectFile } from '../lib/tinybird/project/texts.ts'
import { reachableFrom } from '../lib/tinybird/project/parameters.ts'
import { outputOf, type Resources } from '../lib/tinybird/project/resources.ts'
import type { Engine } from '../lib/tinybird/run/engine.ts'
import { runTests, type TestFile, type TestRun } from '../lib/tinybird/run/run-tests.ts'
import { stepsFor, type CopyRun } from '../lib/tinybird/run/steps.ts'
import { readTests, type TestCase } from '../lib/tinybird/run/test-files.ts'
import { readFixtures, readInside } from './fixtures.ts'
import { withNativeEngine } from './native/engine.ts'
import { openFolder, PROJECT_HELP, PROJECT_OPTIONS } from './project.ts'
import { print, printJson, showProgress } from './terminal.ts'
import { asGithub, asJunit } from './test-formats.ts'
import { describeRun, summaryOf } from './test-report.ts'
import { FLAG, LIST, oneOf, readArgs, TEXT, timeOf, UsageError, type Command } from './usage.ts'

const OPTIONS = { ...PROJECT_OPTIONS, copy: LIST, filter: LIST, at: TEXT, strict: FLAG, format: TEXT } as const
const FORMATS = { text: describeRun, github: asGithub, junit: asJunit }
/** The end of ClickHouse's DateTime. */
const LATEST_TIME = 2 ** 32 * 1000

function readTestFiles(root: string): TestFile[] {
  const files = readInside(root, isTestFile, MAX_FILE_LENGTH).map(({ file, bytes }): TestFile => {
    const { text, finding } = readProjectFile(file, bytes)
    if (text === undefined) throw new UsageError(finding?.message ?? `${file} is not text.`)
    return [file, text]
  })
  if (files.length === 0)
    throw new UsageError(`${root} has no tests. Tinybird keeps them in tests/, one YAML file for each endpoint.`)
  return files
}

/** Throws if it would choose no test, so that a typo in a filter can't pass. */
function testChooser(root: string, files: TestFile[], filters?: string[]) {
  const isChosen = ({ pipe, name }: TestCase) =>
    filters?.some((part) => `${pipe}/${name}`.toLowerCase().includes(part.toLowerCase())) ?? true
  if (files.some(([path, text]) => readTests(path, text).some(isChosen))) return isChosen
  if (!filters) throw new UsageError(`The test files of ${root} are empty.`)
  throw new UsageError(`No test has '${filters.join("' or '")}' in its name or its pipe's.`)
}

function copyRunOf(resources: Resources, given: string, at: number): CopyRun {
  const [, name = '', query] = /^([^?]*)(?:\?(.*))?$/s.exec(given)!
  const pipe = resources.pipes.get(resources.nameOf(name))
  if (pipe?.type === 'copy') {
    const params = query ? readRequest(`?${query}`).params : {}
    return { kind: 'copy', name: pipe.name, at, params }
  }
  const copies = [...resources.pipes.values()].filter(({ type }) => type === 'copy').map((each) => each.name)
  const near = closest(name, copies)
  const hint = near ? `Did you mean ${near}?` : `The project has ${listOf(copies) || 'none'}.`
  throw new UsageError(`--copy takes a copy pipe, and '${name}' is not one. ${hint}`)
}

/** A passing run says nothing about these. One that a tested endpoint reads counts as tested. */
function untestedEndpoints(resources: Resources, { results }: TestRun): string[] {
  const called = results.flatMap(({ test }) => resources.pipes.get(test.pipe) ?? [])
  const read = new Set(reachableFrom(resources, called.map(outputOf)).map(({ pipe }) => pipe))
  return resources.endpoints.filter((pipe) => !read.has(pipe)).map(({ name }) => name)
}

function clockOf(at: string | undefined): number | undefined {
  if (at === undefined) return undefined
  const time = timeOf(at).getTime()
  if (time < 0 || time >= LATEST_TIME) throw new UsageError(`--at takes a time from 1970 to 2105, not '${at}'.`)
  return time
}

const beforeStep = (done: number, total: number) => showProgress(`Building the project: ${done + 1} of ${total}`)
const beforeTest = (done: number, total: number) => showProgress(`Running tests: ${done + 1} of ${total}`)

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  const [root] = positionals
  if (!root) throw new UsageError("Name the project's folder.")
  if (values.json && values.format) throw new UsageError('Use either --json or --format.')
  const format = oneOf('format', values.format, ['text', 'github', 'junit']) ?? 'text'
  const clock = clockOf(values.at)

  // The project is read while ClickHouse starts.
  const readAndRun = async (engine: Engine) => {
    const loaded = await openFolder(root, values)
    const files = readTestFiles(root)
    const isChosen = testChooser(root, files, values.filter)
    const copies = (values.copy ?? []).map((given) => copyRunOf(loaded.resources, given, clock ?? Date.now()))
    const steps = stepsFor(loaded.resources, readFixtures(root, loaded.resources), copies)
    const options = { isChosen, isStrict: values.strict }
    const testRun = await runTests(engine, new PipeCaller(loaded, identify), steps, files, beforeTest, options)
    return { ...testRun, untested: values.filter ? [] : untestedEndpoints(loaded.resources, testRun) }
  }
  showProgress('Starting ClickHouse')
  const testRun = await withNativeEngine(readAndRun, { beforeStep, clock }).finally(() => showProgress(''))

  const summary = summaryOf(root, testRun)
  if (values.json) printJson(summary)
  else print(FORMATS[format](summary))
  const hasCopyFailed = summary.build.some(({ kind, problem }) => kind === 'copy' && problem)
  return summary.failed > 0 || hasCopyFailed ? 1 : 0
}

export const test: Command = {
  run,
  help: `Usage: tokenscope test DIR [options]

Runs a Tinybird project's tests/*.yaml on its fixtures. Exits 1 if a test or a copy fails.
It needs ClickHouse, the npm package chdb, on Linux or macOS.

  --strict               Fail fragile tests: rows in an open order, a 400 with no text,
                         or a fixture with rows that don't fit
  --at TIME              Pin now() and today(): an ISO time or Unix seconds
  --filter TEXT          Only the tests with TEXT in PIPE/NAME (repeatable)
  --copy PIPE[?a=1]      Run this copy pipe first, with these parameters (repeatable, in order)
  --format FORMAT        text (default), github for annotations on a pull request, or junit
${PROJECT_HELP}`,
}
