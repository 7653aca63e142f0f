import { expect, test } from 'vitest'
import { zipFiles } from '../../../../src/lib/tinybird/project/files.ts'
import { readFiles } from '../../../../src/panels/pipes/project/read-files.ts'
import { newTab } from './support.ts'

const FILES = {
  'p/hits.datasource': 'SCHEMA >\n  a String\n',
  'p/users.datasource': 'SCHEMA >\n  a String\n',
  'p/fixtures/hits.ndjson.zst': 'x',
  'p/fixtures/users.json': '[]',
  'p/fixtures/users.csv': 'a\n',
  'p/web/fixtures/session.json': '{}',
  'p/node_modules/q/fixtures/hits.json': '{}',
}

test.each([
  ['a folder', () => Object.entries(FILES).map(([path, text]) => [path, new Blob([text])])],
  ['a zip', async () => [['p.zip', await zipFiles(FILES)]]],
])("in %s, a fixture that isn't read is named if its data source has no other", async (_, given) => {
  const { files, notes } = await readFiles(newTab().project.worker, await given())
  expect(notes).toEqual([expect.stringMatching(/^p\/fixtures\/hits\.ndjson\.zst is left out.*Save it as NDJSON/)])
  expect(Object.keys(files).sort()).toEqual(['p/fixtures/users.csv', 'p/hits.datasource', 'p/users.datasource'])
})
