import { expect, test } from 'vitest'
import { loadProject } from '../../../../src/lib/index.ts'
import { openProject } from '../../../../src/lib/tinybird/lint/open-project.ts'
import { openFiles, zipFiles } from '../../../../src/lib/tinybird/project/files.ts'
import { pickSources } from '../../../../src/lib/tinybird/project/pick-sources.ts'
import { datasource, pipe } from '../../../support/project.js'

const PIPE = pipe('SELECT 1')
const script = (name) =>
  `import { defineDatasource, t } from '@tinybirdco/sdk'
export const ${name} = defineDatasource('${name}', { schema: { a: t.string() } })`
const config = (...include) => ({ 'tinybird.config.json': JSON.stringify({ include }) })
const namesIn = ({ pipes, datasources }) => [...pipes, ...datasources].map(({ name }) => name).sort()
const found = (files) => loadProject(files).findings.map(({ severity, code }) => `${severity} ${code}`)

const FILES = {
  'tb/a.pipe': PIPE,
  'tb/sub/b.pipe': PIPE,
  'tb2/c.pipe': PIPE,
  'tb/d.ts': script('d'),
  'tb/d.test.ts': script('tested'),
  'tb/other.ts': 'not even TypeScript',
}

test.each([
  [config('tb'), 'a b d'],
  [config('./tb/sub/', 'tb2/c.pipe'), 'b c'],
  [config('tb/*.pipe'), 'a'],
  [config('**/*.pipe', 'tests/**/*.yaml'), 'a b c'],
  [config('tb?'), 'c'],
  [config('tb/[cd].ts'), 'd'],
  [config('.'), 'a b c d'],
  [{ 'tinybird.config.json': '\uFEFF{ "folder": "tb2" }' }, 'c'],
  [{ 'tinybird.json': '{ "schema": "tb/d.ts" }' }, 'd'],
  [{ 'tinybird.config.mjs': 'const c = { include: ["tb2"], token: process.env.T }\nexport default c' }, 'c'],
  [{ 'tinybird.config.cjs': 'module.exports = { include: ["tb2"] }', ...config('tb') }, 'c'],
  [{ 'tb/tinybird.config.json': '{ "include": ["sub"] }' }, 'b c'],
])('%j is a project of %s', (configs, names) => {
  const project = loadProject({ ...FILES, ...configs })
  expect(namesIn(project).join(' ')).toBe(names)
  expect(project.findings.filter(({ severity }) => severity === 'error')).toEqual([])
})

test('one finding says what the config leaves out', () => {
  const { findings } = loadProject({ ...FILES, ...config('tb/a.pipe') })
  expect(findings).toMatchObject([{ severity: 'warning', location: { file: 'tinybird.config.json' } }])
  expect(findings[0].message).toMatch(/only tb\/a\.pipe, so 3 files .*: tb\/sub\/b\.pipe, tb2\/c\.pipe and tb\/d\.ts/)
})

test.each([
  [{ ...config('a.pipe', 'gone.ts'), 'a.pipe': PIPE }, 'error include-missing'],
  [{ ...config('a.pipe', '../shared'), 'a.pipe': PIPE }, 'error include-missing'],
  [{ ...config('elsewhere'), 'a.pipe': PIPE }, 'error file-not-included'],
  [{ 'tinybird.config.json': '{ "include": ', 'a.pipe': PIPE }, 'error config-invalid'],
  [{ 'tinybird.config.json': '{ "include": [1] }', 'a.pipe': PIPE }, 'error config-invalid'],
  [{ 'tinybird.config.mjs': 'export default () => ({})', 'a.pipe': PIPE }, 'warning config-invalid'],
  [{ 'defs.ts': script('d'), 'a.pipe': PIPE }, 'warning file-not-included'],
  [{ ...config('defs.ts'), 'defs.ts': 'export const a = 1' }, 'error sdk-definition'],
  [{ ...config('defs.py'), 'defs.py': '' }, 'error sdk-python'],
  [{ ...config('tb'), 'tb/a.pipe': PIPE, 'tb/defs.py': 'from tinybird_sdk import t' }, 'error sdk-python'],
  [{ 'app/defs.py': 'import tinybird_sdk' }, 'error sdk-python'],
  [{ ...config(), 'a.pipe': 'NODE q\nSQL SELECT 1' }, 'error forward-refuses'],
])('what is not checked is said: %#', (files, expected) => expect(found(files)).toEqual([expected]))

test('without a config or a datafile, the project is the source that defines resources', () => {
  expect(namesIn(loadProject({ 'src/lib/a.ts': script('a'), 'src/b.ts': '(' }))).toEqual(['a'])
})

const REPOSITORY = {
  ...config('src/tb/defs.ts'),
  'src/tb/defs.ts': `export * from '../shared/one'\nimport { later } from '../shared/unused'`,
  'src/shared/one.ts': "export * from './two'",
  'src/shared/two.ts': script('two'),
  'src/shared/unused.ts': 'export const later = 1',
  'src/app/page.tsx': 'export default () => <p />',
  'next.config.js': 'module.exports = {}',
}

test('unrelated source is not read', async () => {
  const asked = []
  function read(path) {
    asked.push(path)
    return REPOSITORY[path]
  }
  const loaded = await openProject({ paths: Object.keys(REPOSITORY), read })
  expect([namesIn(loaded.project), loaded.fileCount]).toEqual([['two'], 3])
  expect(asked.filter((path) => /page|unused/.test(path))).toEqual([])
})

async function picked(files) {
  const inFolder = Object.fromEntries(Object.entries(files).map(([path, text]) => [`repo/${path}`, text]))
  const opened = await openFiles([['repo.zip', await zipFiles(inFolder)]])
  return pickSources(opened.files, opened.sources)
}

test('the app keeps only the source files that the definitions import', async () => {
  const { files } = await picked({ ...REPOSITORY, 'node_modules/a/tinybird.ts': script('a') })
  const names = ['shared/one', 'shared/two', 'shared/unused', 'tb/defs']
  expect(Object.keys(files).sort()).toEqual(names.map((name) => `repo/src/${name}.ts`))
})

test('the app is told that a project is in Python', async () => {
  const { refusal } = await picked({ ...config('defs.py'), 'defs.py': '' })
  expect(refusal).toMatch(/Python SDK.*tinybird generate/)
})

const projectIn = (folder) => ({
  [`${folder}/datasources/hits.datasource`]: datasource('a'),
  [`${folder}/pipes/top.pipe`]: PIPE,
})

test('a folder of several projects is named as such, once', () => {
  expect(loadProject({ ...projectIn('one'), ...projectIn('apps/two') }).findings).toMatchObject([
    { code: 'several-projects', message: expect.stringMatching(/2 projects: apps\/two and one\..* 2 others/) },
  ])
  const configs = { 'a/tinybird.config.json': '{}', 'b/tinybird.json': '{}' }
  expect(found({ ...configs, 'a/x.pipe': PIPE, 'b/y.pipe': PIPE })).toEqual(['warning several-projects'])
  expect(found({ ...configs, 'a/x.pipe': PIPE, 'b/x.pipe': PIPE })).toEqual(['error several-projects'])
})

test('a name that occurs twice within one of them is still reported', () => {
  const files = { ...projectIn('one'), ...projectIn('two'), 'one/pipes/old/top.pipe': PIPE }
  expect(found(files)).toEqual(['warning several-projects', 'warning name-duplicate'])
})
