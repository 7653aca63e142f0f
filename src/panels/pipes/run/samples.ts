import { isFixture, stemOf } from '../../../lib/tinybird/datafile/paths.ts'
import { download } from '../../../ui/download.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import { compiler } from '../compiler.svelte.ts'
import { project } from '../project.svelte.ts'
import { request } from '../request.svelte.ts'
import { data } from './data.svelte.ts'
import { engine } from './engine.svelte.ts'

export async function generateSamples() {
  const { id } = project.data
  const added = data.additions.flatMap((addition) => (addition.kind === 'file' ? addition.table : []))
  const options = { now: Date.now(), filled: [...project.paths.filter(isFixture).map(stemOf), ...added] }
  try {
    const rows = await compiler.call((api) => api.generateSamples(options))
    if (id === project.data.id) data.samples = { ...rows, options }
  } catch (cause) {
    notices.show(`No sample rows were made. ${messageOf(cause)}`)
  }
}

export async function downloadSamples() {
  const fixtures = data.samples?.fixtures ?? {}
  download('sample-fixtures.zip', await compiler.call((api) => api.zip(fixtures)))
}

/** Adds values that find sample rows to the request. What it has already stays. */
export async function fillWithSampleValues() {
  const { options } = data.samples ?? {}
  const { call } = request
  if (!options) return
  const filled = await engine.run(async (clickhouse) => {
    const steps = await data.steps()
    return compiler.call((api) => api.fillParameters(options, clickhouse, steps, call))
  })
  if (!filled) return notices.show(engine.interruption?.message ?? 'Cancelled.')
  if (call.pipe !== project.pipe) return
  request.replace({ ...filled.params, ...request.params })
  if (filled.outcome === 'empty') notices.show('None of the values tried finds sample rows for this request.')
  if (filled.outcome === 'failed') notices.show(`The request fails with every value tried. ${filled.error ?? ''}`)
}
