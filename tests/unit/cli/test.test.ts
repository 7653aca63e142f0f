import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { tokenscope } from '../../support/cli.js'
import { describeNative } from '../../support/engine.js'

const pipe = (sql, tail = 'TYPE endpoint') => `NODE q\nSQL >\n    %\n    ${sql}\n\n${tail}\n`
const test = (name, ...keys) =>
  `- name: ${name}\n  expected_result: |\n${keys.map((k) => `    {"k":"${k}"}\n`).join('')}`
const PROJECT = {
  'datasources/visits.datasource': 'SCHEMA >\n    k String `json:$.k`\n',
  'fixtures/visits.ndjson': '{"k":"a"}\n{"k":"b"}\n',
  'copies/add.pipe': pipe('SELECT {{String(k, required=True)}} AS k', 'TYPE copy\nTARGET_DATASOURCE visits'),
  'endpoints/all.pipe': pipe('SELECT k FROM visits'),
  'endpoints/sorted.pipe': pipe('SELECT k FROM visits ORDER BY k'),
  'tests/all.yaml': test('backwards', 'b', 'a'),
  'tests/sorted.yaml': test('two', 'a', 'b') + test('three', 'a', 'b', 'c'),
}

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'tokenscope-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  return folder
}

describeNative('tokenscope test', () => {
  it('shows a diff for a failure, and counts fragile passes apart', () => {
    const { status, stdout, stderr } = tokenscope(['test', '.'], PROJECT)
    expect([status, stderr]).toEqual([1, ''])
    expect(stdout).toMatch(/^FRAGILE all\/backwards \(tests\/all\.yaml:1\)/m)
    expect(stdout).toMatch(/^FAILED sorted\/three \(tests\/sorted\.yaml:5\)[^]*^ {2}- \{"k":"c"\}$/m)
    expect(stdout).toMatch(/^2 passed, 1 failed; 1 of the passes is fragile/m)
  })

  it("fails a test whose table has only a fixture in a format that isn't read", () => {
    const files = {
      ...PROJECT,
      'fixtures/visits.json': 'Beside one that is read',
      'fixtures/unrelated.json': '{}',
      'datasources/packed.datasource': PROJECT['datasources/visits.datasource'],
      'fixtures/packed.ndjson.zst': 'Never opened',
      'endpoints/none.pipe': pipe('SELECT k FROM packed'),
      'tests/none.yaml': test('no_rows'),
    }
    const { stdout } = tokenscope(['test', '.', '--filter', 'no_rows', '--filter', 'two'], files)
    expect(stdout).toMatch(/^FAILED none\/no_rows.*\n.*packed\.ndjson\.zst didn't load\. Files of that kind/m)
    expect(stdout).toMatch(/^1 passed, 1 failed/m)
    expect(stdout).not.toMatch(/\.json\b/)
  })

  it('runs the chosen tests after a copy, as JSON', () => {
    const { status, stdout } = tokenscope(['test', '.', '--copy', 'add?k=c', '--filter', 'THREE', '--json'], PROJECT)
    expect(status).toBe(0)
    expect(JSON.parse(stdout)).toMatchObject({ passed: 1, failed: 0, tests: [{ name: 'three', status: 'passed' }] })
  })

  it('fails fragile tests with --strict, and pins the clock with --at', () => {
    const clock = {
      'endpoints/day.pipe': pipe('SELECT toString(today()) AS k'),
      'tests/day.yaml': test('a', '2020-01-02'),
    }
    const flags = ['--strict', '--at', '2020-01-02T10:00Z', '--filter', 'day', '--filter', 'backwards']
    const { status, stdout } = tokenscope(['test', '.', ...flags], { ...PROJECT, ...clock })
    expect(stdout).toMatch(/^FAILED all\/backwards[^]*--strict fails it[^]*^1 passed, 1 failed$/m)
    expect(status).toBe(1)
  })

  it('names endpoints without a test, and with --strict fails on a row that does not fit', () => {
    const { 'tests/all.yaml': _, ...others } = PROJECT
    const files = {
      ...others,
      'fixtures/visits.ndjson': '{"k":"a"}\n{"k":"b"}\n{"k":"c"\n',
      'tests/sorted.yaml': test('two', 'a', 'b'),
    }
    expect(tokenscope(['test', '.'], files).stdout).toMatch(/^Endpoints without a test: all$[^]*^1 passed, 0 failed/m)
    expect(tokenscope(['test', '.', '--strict'], files)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("1 row of fixtures/visits.ndjson didn't fit. Line 3"),
    })
  })

  it('fails when a copy does', () => {
    const { status, stdout } = tokenscope(['test', '.', '--copy', 'add', '--filter', 'two'], PROJECT)
    expect(stdout).toMatch(/error: The copy add failed\.[^]*^1 passed, 0 failed/m)
    expect(status).toBe(1)
  })

  it.each([
    [['--filter', 'none'], "No test has 'none'"],
    [['--copy', 'ad'], 'add'],
    [['--at', '1960-01-01'], 'from 1970'],
    [['--format', 'xml'], 'github, junit'],
  ])('exits 2 on %j', (flags, message) => {
    expect(tokenscope(['test', '.', ...flags], PROJECT)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    })
  })

  it('reads no fixture through a link out of the project', () => {
    const folder = folderWith(PROJECT)
    symlinkSync(join(folderWith({ other: 'k\nprivate\n' }), 'other'), join(folder, 'fixtures/visits.csv'))
    expect(tokenscope(['test', folder])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('outside the project'),
    })
  })

  it.each(['SIGINT', 'SIGKILL'])('leaves nothing behind after %s', async (signal) => {
    const folder = folderWith({
      ...PROJECT,
      'endpoints/all.pipe': pipe('SELECT sum(number) AS k FROM system.numbers, visits'),
    })
    const temporary = folderWith({})
    const command = spawn(process.execPath, ['dist/cli.js', 'test', folder], {
      env: { ...process.env, TMPDIR: temporary },
    })
    const exited = once(command, 'exit')
    const hasLoaded = () =>
      readdirSync(temporary).some((name) => readdirSync(join(temporary, name)).includes('rows.ndjson'))
    await expect.poll(hasLoaded, { timeout: 30_000 }).toBe(true)
    await new Promise((resolve) => setTimeout(resolve, 500))
    command.kill(signal)
    await exited
    await expect.poll(() => readdirSync(temporary), { timeout: 10_000 }).toEqual([])
  })
})
