import assert from 'node:assert/strict'
import { auditIsolation, loadProject } from '../dist/index.js'
import { datasource, pipe } from '../tests/support/project.js'
import { generateProject } from './generate.js'
import { medianOf, report, timed } from './measure.js'

function audit(files, verdict) {
  const project = loadProject(files)
  return timed(async () => {
    const { endpoints } = await auditIsolation(project, { fixedParams: ['org_id'] })
    assert.deepEqual([...new Set(endpoints.map((each) => each.verdict))], [verdict])
  })
}

function filtered(run, joiner) {
  const filters = Array.from(
    { length: 30 },
    (_, i) => `{% if defined(f${run}_${i}) %} ${i === 7 ? joiner : 'AND'} kind != {{String(f${run}_${i})}} {% end %}`,
  )
  return {
    'events.datasource': datasource('org_id', 'kind'),
    'api.pipe': pipe(`SELECT * FROM events WHERE org_id = {{String(org_id)}}\n${filters.join('\n')}`),
  }
}

report('Audit of 30 optional filters, first in a new process', await audit(filtered('a', 'AND'), 'isolated'), 'ms', 200)
report(
  'Audit of 30 optional filters, one of which leaks',
  await medianOf(9, (run) => audit(filtered(run, 'OR'), 'leaks')),
  'ms',
  200,
)
report('Audit of 200 endpoints', await medianOf(3, (run) => audit(generateProject(500, run), 'isolated')), 'ms', 5000)
