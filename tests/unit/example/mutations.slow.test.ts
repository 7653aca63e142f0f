// No mistake that changes an endpoint's answer may pass both `test --strict` and `check --sql --strict`.
import { beforeAll, expect, test } from 'vitest'
import { identify } from '../../../src/lib/inspect/caller.ts'
import { isFixture, isTestFile } from '../../../src/lib/tinybird/datafile/paths.ts'
import { PipeCaller } from '../../../src/lib/tinybird/endpoint/pipe-caller.ts'
import { openProject } from '../../../src/lib/tinybird/lint/open-project.ts'
import { checkProject } from '../../../src/lib/tinybird/problems/check-project.ts'
import { passes } from '../../../src/lib/tinybird/problems/passes.ts'
import { runQuery } from '../../../src/lib/tinybird/run/engine.ts'
import { linesOf } from '../../../src/lib/tinybird/run/row-text.ts'
import { runTests } from '../../../src/lib/tinybird/run/run-tests.ts'
import { statementFor } from '../../../src/lib/tinybird/run/statement.ts'
import { stepsFor } from '../../../src/lib/tinybird/run/steps.ts'
import { describeNative, nativeEngine } from '../../support/engine.js'
import { EXAMPLE_FOLDER, readFolder } from '../../support/project.js'
import { MISTAKES } from './mistakes.js'

function changed(files, [path, before, after]) {
  const text = files[path].replace(before, typeof before === 'string' ? () => after : after)
  if (text === files[path]) throw new Error(`${path} has no ${before}.`)
  return { ...files, [path]: text }
}

/** The example leaks on purpose, and would fail whatever else was done to it. */
const MENDED = changed(readFolder(EXAMPLE_FOLDER), [
  'endpoints/recent_visits.pipe',
  /(\{% if .*\n\s+user_id = .*)\s+\{% else %\}(\s+org_id = .*)\s+\{% end %\}/,
  '$1 AND {% end %}$2',
])

const FILTERS = {
  top_pages: ['', 'limit=1', 'section=/docs', 'section=/start', 'countries=DE,FR', 'countries=US', 'countries=ZZ'],
  daily_totals: ['', 'since=2026-03-02'],
  recent_visits: ['', 'limit=2', 'user_id=user_bob', 'user_id=user_gus'],
}
/** Far more requests than the project's own tests make. They decide whether a mistake changes an answer. */
const REQUESTS = Object.entries(FILTERS).flatMap(([pipe, filters]) =>
  ['', 'org_id=org_acme', 'org_id=org_globex', 'org_id=org'].flatMap((org) =>
    filters.map((filter) => ({
      pipe: `endpoints/${pipe}.pipe`,
      params: Object.fromEntries(new URLSearchParams(`${org}&${filter}`)),
      mode: 'request',
    })),
  ),
)

describeNative('the example project', () => {
  const engine = nativeEngine()

  async function open(files) {
    const loaded = await openProject({ paths: Object.keys(files), read: (path) => files[path] })
    const fixtures = Object.keys(files)
      .filter(isFixture)
      .map((file) => ({ file, id: files[file], content: new Blob([files[file]]) }))
    const tests = Object.entries(files).filter(([path]) => isTestFile(path))
    return { loaded, tests, caller: new PipeCaller(loaded, identify), steps: stepsFor(loaded.resources, fixtures) }
  }

  async function answersOf({ caller, steps }) {
    const answers = []
    for (const request of REQUESTS) {
      const { sql, failure } = await statementFor(caller, request)
      const answer = failure ?? (await runQuery(engine, steps, sql, 100))
      answers.push('rows' in answer ? linesOf(answer) : answer.status)
    }
    return answers
  }

  async function passesTests({ caller, steps, tests }) {
    const { results } = await runTests(engine, caller, steps, tests, undefined, { isStrict: true })
    return results.every(({ hasPassed }) => hasPassed)
  }

  async function passesCheck({ loaded }) {
    const check = await checkProject(loaded, { fixedParams: ['org_id'], engines: [engine] })
    return passes(check, { isStrict: true })
  }

  let rightAnswers
  beforeAll(async () => {
    rightAnswers = await answersOf(await open(MENDED))
  }, 60_000)

  test('passes both once its leak is mended', async () => {
    const project = await open(MENDED)
    expect([await passesTests(project), await passesCheck(project)]).toEqual([true, true])
  }, 60_000)

  test.each(Object.keys(MISTAKES))('%s', { timeout: 60_000 }, async (name) => {
    const project = await open(changed(MENDED, MISTAKES[name]))
    const isCaught = !(await passesTests(project)) || !(await passesCheck(project))
    const answers = isCaught ? 'caught' : await answersOf(project)
    expect(answers).toBeOneOf(['caught', rightAnswers])
  })
})
