import assert from 'node:assert/strict'
import { loadProject, renderTemplate } from '../dist/index.js'
import { generateProject } from './generate.js'
import { medianOf, report, timed } from './measure.js'

let seed = 0

function loadAndRender(size) {
  const files = generateProject(size, seed++)
  return timed(() => {
    const { pipes, findings } = loadProject(files)
    assert.deepEqual(findings, [])
    for (const { sql } of pipes.flatMap(({ nodes }) => nodes)) assert.ok(renderTemplate(sql, { org_id: 'acme' }).ok)
  })
}

report('300 files: load, lint and render, first in a new process', await loadAndRender(300), 'ms')
const small = await medianOf(9, () => loadAndRender(300))
report('300 files: load, lint and render', small, 'ms', 300)
report('3,000 files against 300', (await medianOf(3, () => loadAndRender(3000))) / small, '×', 12)
