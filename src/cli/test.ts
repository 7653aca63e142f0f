import { realpathSync, statSync } from 'node:fs'
import { relative, sep } from 'node:path'
import { identify } from '../lib/inspect/caller.ts'
import { closest, listOf } from '../lib/text/wording.ts'
import { PipeCaller } from '../lib/tinybird/endpoint/pipe-caller.ts'
import { readProjectFile } from '../lib/tinybird/project/loaded-project.ts'
import { isFixture, isTestFile, MAX_FIXTURE_BYTES, MAX_FILE_LENGTH } from '../lib/tinybird/datafile/paths.ts'
import type { Resources } from '../lib/tinybird/project/resources.ts'
import { readRequest } from '../lib/tinybird/endpoint/read-request.ts'
import { runTests, type TestFile } from '../lib/tinybird/run/run-tests.ts'
import { stepsFor, type CopyRun, type RowFile } from '../lib/tinybird/run/steps.ts'
import { readTests, type TestCase } from '../lib/tinybird/run/test-files.ts'
import { withNativeEngine } from './native/engine.ts'
import { listFiles, pathIn, PROJECT_HELP, PROJECT_OPTIONS, projectAt, readProject } from './project.ts'
import { print, printJson, readBytes, showProgress } from './terminal.ts'
import { describeRun, summaryOf } from './test-report.ts'
import { LIST, readArgs, UsageError, type Command } from './usage.ts'

const OPTIONS = { ...PROJECT_OPTIONS, copy: LIST, filter: LIST } as const

/** Failures show what these files hold, so a link must not lead to any other file of the machine. */
function readInside(root: string, isWanted: (path: string) => boolean, maxBytes: number) {
  return listFiles(root, (path) => isWanted(pathIn(root, path))).map((path) => {
    if (relative(realpathSync(root), realpathSync(path)).split(sep)[0] === '..')
      throw new UsageError(`${path} is a link to a file outside the project. Put a copy in its place.`)
    if (statSync(path).size > maxBytes) throw new UsageError(`${path} is over ${maxBytes / 1e6} MB, the limit.`)
    return { file: pathIn(root, path), bytes: readBytes(path) }
  })
}

const readFixtures = (root: string): RowFile[] =>
  readInside(root, isFixture, MAX_FIXTURE_BYTES).map(({ file, bytes }) => ({
    file,
    id: file,
    content: new Blob([bytes as Uint8Array<ArrayBuffer>]),
  }))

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

function copyRunOf(resources: Resources, given: string): CopyRun {
  const [, name = '', query] = /^([^?]*)(?:\?(.*))?$/s.exec(given)!
  const pipe = resources.pipes.get(resources.nameOf(name))
  if (pipe?.type === 'copy')
    return { kind: 'copy', name: pipe.name, at: Date.now(), params: query ? readRequest(`?${query}`).params : {} }
  const copies = [...resources.pipes.values()].filter(({ type }) => type === 'copy').map((each) => each.name)
  const near = closest(name, copies)
  const hint = near ? `Did you mean ${near}?` : `The project has ${copies.length > 0 ? listOf(copies) : 'none'}.`
  throw new UsageError(`--copy takes a copy pipe, and '${name}' is not one. ${hint}`)
}

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  const { root, paths } = projectAt(positionals[0])
  const files = readTestFiles(root)
  const isChosen = ({ pipe, name }: TestCase) =>
    values.filter?.some((part) => `${pipe}/${name}`.toLowerCase().includes(part.toLowerCase())) ?? true

  const beforeStep = (done: number, total: number) => showProgress(`Building the project: ${done + 1} of ${total}`)
  const beforeTest = (done: number, total: number) => showProgress(`Running tests: ${done + 1} of ${total}`)
  showProgress('Starting ClickHouse')
  // The project is read while ClickHouse starts.
  const testRun = await withNativeEngine(
    async (engine) => {
      const loaded = readProject(root, paths, values)
      if (!files.some(([path, text]) => readTests(path, text).some(isChosen)))
        throw new UsageError(
          values.filter
            ? `No test has '${values.filter.join("' or '")}' in its name or its pipe's.`
            : `The test files of ${root} are empty.`,
        )
      const copies = (values.copy ?? []).map((given) => copyRunOf(loaded.resources, given))
      const steps = stepsFor(loaded.resources, readFixtures(root), copies)
      return runTests(engine, new PipeCaller(loaded, identify), steps, files, beforeTest, isChosen)
    },
    { beforeStep },
  ).finally(() => showProgress(''))

  const summary = summaryOf(root, testRun)
  if (values.json) printJson(summary)
  else print(describeRun(summary))
  const hasCopyFailed = summary.build.some(({ kind, problem }) => kind === 'copy' && problem)
  return summary.failed > 0 || hasCopyFailed ? 1 : 0
}

export const test: Command = {
  run,
  help: `Usage: tokenscope test DIR [options]

Runs a Tinybird project's tests/*.yaml on its fixtures. Exits 1 if a test or a copy fails.
It needs ClickHouse, the npm package chdb, on Linux or macOS.

  --filter TEXT          Only the tests with TEXT in PIPE/NAME (repeatable)
  --copy PIPE[?a=1]      Run this copy pipe first, with these parameters (repeatable, in order)
${PROJECT_HELP}`,
}
