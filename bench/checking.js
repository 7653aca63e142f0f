// `check --sql` on two real projects, as a multiple of polar's `test` in the same run.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { medianOf, report, timed } from './measure.js'

const PROJECTS = '../shared/conformance/data/projects'
const RUNS = Number(process.env.BENCH_RUNS ?? 3)

if (!existsSync(PROJECTS)) {
  console.log(`Checking SQL: skipped, since the real projects in ${PROJECTS} are absent.`)
  process.exit()
}

/** In milliseconds. `expected` keeps a run from getting quicker by finding less. */
function timeOf(command, project, flags, expected) {
  const args = ['dist/cli.js', command, `${PROJECTS}/${project}`, ...flags]
  const run = () => assert.match(spawnSync(process.execPath, args, { encoding: 'utf8' }).stdout, expected)
  return medianOf(RUNS, () => timed(run))
}

const tests = await timeOf('test', 'polar', [], /12 passed, 0 failed/)
const polar = await timeOf('check', 'polar', ['--sql', '--fixed', 'org_ids'], /1 error, 0 places not.*3 leaks seen/s)
const crowd = await timeOf('check', 'crowd-dev', ['--sql'], /SQL of 205 pipes: 3 errors/)

report("polar's test", tests, 'ms')
report("polar's check --sql --fixed org_ids, as a multiple of its test", polar / tests, '×', 3)
report("crowd-dev's check --sql, as a multiple of polar's test", crowd / tests, '×', 7)
