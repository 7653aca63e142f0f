import { expect, test } from 'vitest'
import { tokenscope } from '../../support/cli.js'

const FILES = {
  'tinybird.config.json': '{ "include": ["src/lib/tinybird.ts"] }',
  'node_modules/other/tinybird.pipe': 'broken',
  'src/lib/tinybird.ts': `import { defineDatasource, defineEndpoint, node, t } from '@tinybirdco/sdk'
export const hits = defineDatasource('hits', { schema: { org_id: t.string() } })
export const own = defineEndpoint('own', {
  nodes: [node({ name: 'q', sql: 'SELECT * FROM hits WHERE org_id = {{String(org_id)}}' })],
})
export const all = defineEndpoint('all', { nodes: [node({ name: 'q', sql: 'SELECT * FROM hits' })] })
`,
}

test('check audits the definitions, and points to their lines', () => {
  expect(tokenscope(['check', '.', '--fixed', 'org_id'], FILES)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^src.lib.tinybird\.ts:6:\d+: error: all leaks.*1 file: .*1 isolated, 1 leaks/s),
  })
})

test('render takes a source file, and asks which of its pipes', () => {
  const render = (...args) => tokenscope(['render', 'src/lib/tinybird.ts', '--param', 'org_id=a', ...args], FILES)
  expect(render('--pipe', 'own').stdout).toContain("org_id = 'a'")
  expect(render()).toMatchObject({ status: 2, stderr: expect.stringContaining('There are own and all') })
})

test('a project of the Python SDK is named', () => {
  const files = { 'tinybird.config.json': '{ "include": ["defs.py"] }', 'defs.py': '' }
  expect(tokenscope(['check', '.'], files)).toMatchObject({ status: 2, stderr: expect.stringContaining('Python SDK') })
})

test.each([
  ['a syntax error', (source) => `${source}}`],
  ['a missing import', (source) => source.replace(' node,', '')],
])('after %s, a declared parameter is not called unused', (_, damage) => {
  const source = damage(FILES['src/lib/tinybird.ts'])
  const files = { ...FILES, 'src/lib/tinybird.ts': source, 'tokenscope.json': '{"fixedParams":["org_id"]}' }
  const { status, stdout } = tokenscope(['check', '.'], files)
  expect([status, stdout.includes('[sdk-definition]'), stdout.includes('[declaration-unused]')]).toEqual([
    1,
    true,
    false,
  ])
})
