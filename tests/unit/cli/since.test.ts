import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { tokenscope } from '../../support/cli.js'

const git = (folder, ...args) =>
  execFileSync('git', ['-C', folder, '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
    encoding: 'utf8',
  })

function write(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
}

function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tokenscope-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

function commit(folder, files) {
  write(folder, files)
  git(folder, 'init', '-q')
  git(folder, 'add', '.')
  git(folder, 'commit', '-q', '--no-gpg-sign', '-m', 'Deployed')
  return folder
}

const hits = (type) => ({
  'tb/tinybird.config.json': '{}',
  'tb/héllo wörld/hits.datasource': `SCHEMA >\n    n ${type}\n`,
})
const check = (folder, ...flags) => tokenscope(['check', join(folder, 'tb'), ...flags])

test('a change that would not deploy exits 1, and the working tree is left as it was', () => {
  const folder = commit(emptyFolder(), hits('String'))
  expect(check(folder, '--since', 'HEAD')).toMatchObject({ status: 0, stdout: expect.stringContaining('no change') })

  write(folder, hits('UInt8'))
  const before = git(folder, 'status', '--porcelain')
  const { status, stdout } = check(folder, '--since', 'HEAD')
  expect(stdout).toMatch(/hits\.datasource:2:5: error: hits won't deploy without a FORWARD_QUERY/)
  expect(stdout).toContain("\nFORWARD_QUERY >\n    SELECT CAST(n, 'UInt8') AS n\n")
  expect(status).toBe(1)
  expect(git(folder, 'status', '--porcelain')).toBe(before)

  const annotated = check(folder, '--since', 'HEAD', '--format', 'github')
  expect(annotated.stdout).toMatch(/^::error file=.*hits\.datasource,line=2,col=5,title=forward-query-missing::.*%0A/)
  expect(annotated.status).toBe(1)
  expect(JSON.parse(check(folder, '--since', 'HEAD', '--json').stdout).findings).toMatchObject([
    { code: 'forward-query-missing' },
  ])
})

test('--strict fails on a change whose outcome is unknown', () => {
  const folder = commit(emptyFolder(), hits('UInt8'))
  write(folder, hits('UInt8 DEFAULT 1'))
  expect(check(folder, '--since', 'HEAD').status).toBe(0)
  expect(check(folder, '--since', 'HEAD', '--strict').status).toBe(1)
})

test("the revision's own includes, links and SDK imports are read", () => {
  const folder = emptyFolder()
  const node = (columns) => `NODE q\nSQL >\n    SELECT ${columns}\n`
  const definitions = `import { defineDatasource, t } from '@tinybirdco/sdk'
import { schema } from './schema'
export const hits = defineDatasource('hits', { schema })`
  const schema = (type) => `import { t } from '@tinybirdco/sdk'\nexport const schema = { n: t.${type}() }`
  write(folder, { 'shared/b.pipe': node('1 AS linked'), 'tb/a.pipe': 'INCLUDE "../shared/q.incl"\n' })
  symlinkSync('../shared/b.pipe', join(folder, 'tb/b.pipe'))
  commit(folder, { 'shared/q.incl': node('1 AS x, 2 AS y') })
  write(folder, { 'shared/q.incl': node('1 AS x'), 'shared/b.pipe': node('1 AS other') })
  expect(check(folder, '--since', 'HEAD').stdout).toMatch(/a no longer returns y.*b no longer returns linked/s)

  const sdk = { 'tb/tinybird.config.json': '{"include":["defs.ts"]}', 'tb/defs.ts': definitions }
  const other = commit(emptyFolder(), { ...sdk, 'tb/schema.ts': schema('string') })
  write(other, { 'tb/schema.ts': schema('uint8') })
  expect(check(other, '--since', 'HEAD').stdout).toMatch(/\.ts:\d+:\d+: error: .*\nforwardQuery: "SELECT CAST/)

  write(other, { 'tb/defs.ts': `${definitions} (` })
  const { stdout } = check(other, '--since', 'HEAD')
  expect(stdout).toContain("It's unknown what is added or removed")
  expect(stdout).not.toContain('dropped')
})

test('a folder that is newer than the revision is named as such', () => {
  const folder = commit(emptyFolder(), { README: '' })
  write(folder, hits('String'))
  expect(check(folder, '--since', 'HEAD').stdout).toContain('this folder held no project then')
})

test('a project that has moved is not taken for a new one', () => {
  const folder = commit(emptyFolder(), { 'old/hits.datasource': 'SCHEMA >\n    n UInt8\n' })
  rmSync(join(folder, 'old'), { recursive: true })
  write(folder, hits('String'))
  const { status, stdout } = check(folder, '--since', 'HEAD', '--strict')
  expect(stdout).toContain('It seems to have moved here: HEAD has old/hits.datasource.')
  expect(stdout).not.toContain('will be created')
  expect(status).toBe(1)
})

test('a revision that cannot be read exits 2 with the cause', () => {
  const refusal = (folder, revision) => {
    const { status, stderr } = check(folder, `--since=${revision}`)
    expect(status).toBe(2)
    return stderr
  }
  const folder = emptyFolder()
  write(folder, hits('String'))
  expect(refusal(folder, 'HEAD')).toContain("isn't in one")

  commit(commit(folder, {}), hits('UInt8'))
  expect(refusal(folder, 'nope')).toContain("git doesn't know the revision 'nope'. Check its name")
  expect(refusal(folder, '--output=x')).toContain("git doesn't know the revision '--output=x'")

  const shallow = emptyFolder()
  git(shallow, 'clone', '-q', '--depth', '1', pathToFileURL(folder).href, '.')
  expect(refusal(shallow, 'HEAD~1')).toMatch(/shallow clone.*fetch-depth: 0/)
})

test('a dropped data source fails --strict, unless its file is allowed', () => {
  const folder = commit(emptyFolder(), { ...hits('String'), 'tb/old.datasource': 'SCHEMA >\n    n String\n' })
  const dropped = join(folder, 'tb/old.datasource')
  rmSync(dropped)
  const statusWith = (...flags) => check(folder, '--since', 'HEAD', ...flags).status
  expect([statusWith(), statusWith('--strict'), statusWith('--strict', '--allow-unchecked', dropped)]).toEqual([
    0, 1, 0,
  ])
})

test('a misspelt fixedParams fails --strict, since it switches the audit off', () => {
  const folder = commit(emptyFolder(), { ...hits('String'), 'tb/tokenscope.json': '{"fixed_params":["n"]}' })
  expect(check(folder, '--since', 'HEAD', '--strict')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Did you mean "fixedParams".*nor \S*tb.tokenscope\.json fixes a parameter/s),
  })
})

test('deleting the declarations fails --strict', () => {
  const folder = commit(emptyFolder(), { ...hits('String'), 'tb/tokenscope.json': '{"fixedParams":["n"]}' })
  rmSync(join(folder, 'tb/tokenscope.json'))
  expect(check(folder, '--since', 'HEAD', '--strict')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('[isolation-unaudited]'),
  })
})
