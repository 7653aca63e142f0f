// The share of real projects' endpoints that return rows on sample rows alone. `node bench/samples.js NAME…` lists the rest.
import { existsSync, readdirSync } from 'node:fs'
import { basename } from 'node:path'
import { createServer } from 'vite'
import { report } from './measure.js'

// From source, since the library does not export these.
const vite = await createServer({
  configFile: false,
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
})
const { withNativeEngine } = await vite.ssrLoadModule('/src/cli/native/engine.ts')
const { openFolder } = await vite.ssrLoadModule('/src/cli/project.ts')
const { PipeCaller } = await vite.ssrLoadModule('/src/lib/tinybird/endpoint/pipe-caller.ts')
const { stepsFor } = await vite.ssrLoadModule('/src/lib/tinybird/run/steps.ts')
const { fillParameters } = await vite.ssrLoadModule('/src/lib/tinybird/samples/fill.ts')
const { sampleAdditions, Samples } = await vite.ssrLoadModule('/src/lib/tinybird/samples/generate.ts')
const { identify } = await vite.ssrLoadModule('/src/lib/inspect/caller.ts')

const DATA = '../shared/conformance/data'
const MOST_EMPTY = { autumn: 20, 'crowd-dev': 20 }
const named = process.argv.slice(2)

async function measure(engine, root) {
  const project = basename(root)
  const loaded = await openFolder(root, {})
  const { resources } = loaded
  const caller = new PipeCaller(loaded, identify)
  const samples = new Samples(resources, { now: Date.now() })
  const steps = stepsFor(resources, [], sampleAdditions(samples.generate()))
  const { outcomes } = await engine.build(steps)
  for (const { kind, name, problem, rejections, rows } of named.length > 0 ? outcomes : []) {
    const fault = problem ?? rejections?.[0]?.reason ?? (rows === 0 && 'no rows')
    if (fault) console.log(`  ${kind} ${name}: ${fault.slice(0, 160)}`)
  }
  const counts = { rows: 0, empty: 0, failed: 0 }
  for (const pipe of resources.endpoints) {
    const call = { pipe: pipe.path, params: {}, mode: 'request' }
    const { outcome, params, error = '' } = await fillParameters(engine, caller, steps, call, samples.offers(pipe))
    counts[outcome]++
    if (named.length > 0 && outcome !== 'rows')
      console.log(`  ${outcome} ${pipe.name} ${JSON.stringify(params)} ${error}`)
  }
  const { rows, empty, failed } = counts
  const label = `${project}: empty endpoints (${rows} of ${rows + empty} have rows, ${failed} do not run)`
  report(label, (100 * empty) / (rows + empty), '%', MOST_EMPTY[project])
}

const roots = ['src/example-project']
if (existsSync(DATA)) {
  roots.push(...readdirSync(`${DATA}/projects`).map((name) => `${DATA}/projects/${name}`), `${DATA}/splitch`)
} else console.log(`Sample rows of real projects: skipped, since ${DATA} is absent.`)
for (const root of roots) {
  if (named.length === 0 || named.includes(basename(root))) await withNativeEngine((engine) => measure(engine, root))
}
await vite.close()
