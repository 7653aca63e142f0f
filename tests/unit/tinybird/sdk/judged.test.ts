import { runGenerate } from '@tinybirdco/sdk/cli/commands/generate'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { loadProject } from '../../../../src/lib/index.ts'
import { generateSdkProject } from '../../../support/generated-definitions.js'

const files = generateSdkProject(Number(process.env.DEFINITIONS ?? 300), Number(process.env.SEED ?? 1))
let ours

beforeAll(() => {
  ours = loadProject(files)
})

/** The datafiles that the real SDK writes. */
async function generated() {
  const cwd = mkdtempSync(join(tmpdir(), 'sdk-'))
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction')
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true })
    writeFileSync(join(cwd, path), text)
  }
  const { artifacts, error } = await runGenerate({ cwd })
  expect(error).toBeUndefined()
  return Object.fromEntries(artifacts.map(({ relativePath, content }) => [relativePath, content]))
}

const PLACES = ['path', 'location', 'map', 'broken']

function resourcesOf({ pipes, datasources, connections }) {
  const withoutPlaces = (key, value) => (PLACES.includes(key) ? undefined : value)
  const all = JSON.parse(JSON.stringify([...pipes, ...datasources, ...connections], withoutPlaces))
  return new Map(all.map((resource) => [resource.name, resource]))
}

const codesOf = ({ findings }) => findings.map(({ code }) => code).sort()

test('generated definitions give the same resources and findings as the datafiles of the real SDK', async () => {
  const theirs = loadProject(await generated())
  const actual = resourcesOf(ours)
  const expected = resourcesOf(theirs)
  expect([...actual.keys()].sort()).toEqual([...expected.keys()].sort())
  for (const [name, resource] of expected) expect(actual.get(name)).toEqual(resource)
  // A mistake in a shared constant is one finding here, and one for each datafile there.
  expect(new Set(codesOf(ours))).toEqual(new Set(codesOf(theirs)))
})

test('each name that a node reads is located where it is written, however its string is spelled', () => {
  const reads = ours.pipes.flatMap(({ nodes }) => nodes).flatMap((node) => node.reads)
  const written = reads.map(({ location: { file, range } }) => files[file].slice(range.from, range.to))
  expect(written.length).toBeGreaterThan(100)
  // A name may be cut in two by `+` or `${…}`.
  expect(written.filter((text) => !/^t.*t$/s.test(text))).toEqual([])
})
