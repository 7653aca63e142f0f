import type { CallRequest, PipeCaller } from '../../lib/tinybird/endpoint/pipe-caller.ts'
import { memo } from '../../lib/memo.ts'
import type { Engine } from '../../lib/tinybird/run/engine.ts'
import type { Step } from '../../lib/tinybird/run/types.ts'
import { fillParameters } from '../../lib/tinybird/samples/fill.ts'
import { fixturesOf } from '../../lib/tinybird/samples/fixtures.ts'
import { sampleAdditions, Samples, type SampleOptions } from '../../lib/tinybird/samples/generate.ts'

const kept = memo<Samples>()

/** Kept through edits, so that the offered values stay those of the rows that were generated. */
const samplesOf = ({ loaded }: PipeCaller, options: SampleOptions) =>
  kept([options.now], () => new Samples(loaded.resources, options))

export function generate(caller: PipeCaller, options: SampleOptions) {
  const rows = samplesOf(caller, options).generate()
  return { ...rows, additions: sampleAdditions(rows), fixtures: fixturesOf(rows.files) }
}

export function offers(caller: PipeCaller, options: SampleOptions, path: string) {
  const pipe = caller.loaded.pipeAt(path)
  return pipe ? samplesOf(caller, options).offers(pipe) : []
}

export const fill = (caller: PipeCaller, options: SampleOptions, engine: Engine, steps: Step[], call: CallRequest) =>
  fillParameters(engine, caller, steps, call, offers(caller, options, call.pipe))
