import { expect, test, vi } from 'vitest'
import { applyPipeFix } from '../../../../src/panels/pipes/fixes.ts'
import { readProject } from '../../../../src/panels/pipes/project/read-files.ts'
import { SAVED_FORMS } from '../../../support/files.js'
import { pipe } from '../../../support/project.js'
import { newTab, open } from './support.ts'

const endpoint = (name) =>
  `export const ${name} = defineEndpoint('${name}', { nodes: [node({ name: 'q', sql: 'SELECT 1' })] })\n`
const source = (...names) => `import { defineEndpoint, node } from '@tinybirdco/sdk'\n${names.map(endpoint).join('')}`
const FILES = { 'tinybird.config.json': '{"include":["*.ts"]}', 'a.ts': '', 'pipes.ts': source('one', 'two') }

const calls = (project, pipe) => vi.waitFor(() => expect(project.pipe).toBe(pipe))

test('a project opens on its first endpoint, and the cursor or a name chooses another', async () => {
  const { project } = await open(newTab(), 'shop', FILES)
  await calls(project, 'pipes.ts#one.pipe')
  expect(project.file).toBe('pipes.ts')
  project.moveCursor(FILES['pipes.ts'].length - 5, false)
  expect(project.pipeName).toBe('two')
  project.selectPipe('one')
  expect([project.file, project.pipe]).toEqual(['pipes.ts', 'pipes.ts#one.pipe'])
})

test('the called definition outlasts a syntax error, and is followed when it is renamed', async () => {
  const { project } = await open(newTab(), 'shop', FILES)
  await calls(project, 'pipes.ts#one.pipe')
  project.selectPipe('two')
  project.write('pipes.ts', `${FILES['pipes.ts']}(`)
  await vi.waitFor(() => expect(project.definitions.all).toEqual([]))
  expect(project.pipeName).toBe('two')
  project.moveCursor(FILES['pipes.ts'].length - 5, true)
  project.write('pipes.ts', source('one', 'too'))
  await calls(project, 'pipes.ts#too.pipe')
})

test.each([...SAVED_FORMS, ['lone CR', (text) => text.replaceAll('\n', '\r')]])(
  "a file saved with %s is marked and fixed at the right place of the editor's text",
  async (_, save) => {
    const text = pipe("SELECT 1\nWHERE k = '{{String(x)}}'")
    const tab = newTab()
    tab.projects.switchTo(await readProject(tab.project.worker, [['a.pipe', new Blob([save(text)])]]))
    const { problems } = await tab.project.worker.call((api) => api.view({ ...tab.request.call, file: 'a.pipe' }))
    const { location, action } = problems.find(({ code }) => code === 'tag-in-quotes')
    expect(tab.project.contentOf('a.pipe').slice(location.range.from, location.range.to)).toBe('{{String(x)}}')
    applyPipeFix(tab, action)
    expect(tab.project.contentOf('a.pipe')).toBe(text.replaceAll("'", ''))
  },
)
