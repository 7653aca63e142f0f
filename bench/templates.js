import assert from 'node:assert/strict'
import { renderTemplate } from '../dist/index.js'
import { template } from './generate.js'
import { medianOf, report, timed } from './measure.js'

const BATCH = 500

function perTemplate(run) {
  const templates = Array.from({ length: BATCH }, (_, i) => template(`${run}_${i}`))
  return timed(() => templates.forEach((text) => assert.ok(renderTemplate(text, { org_id: 'acme' }).ok)))
}

report('Parse and render of a new 20-line template', ((await medianOf(21, perTemplate)) * 1000) / BATCH, 'µs', 200)
