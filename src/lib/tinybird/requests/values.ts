import type { PipeParameter } from '../project/parameters.ts'
import { sampleFor } from './solve.ts'

const TIME_NAME = /(^|_)(date|time|timestamp|from|to|since|until|start|end|after|before|at)(_|$)/

/** A value of the parameter's type. Made-up text carries the parameter's name, so that an error shows where it is from. */
export function madeUpValue({ name, type, default: usual }: Pick<PipeParameter, 'name' | 'type' | 'default'>): string {
  if (usual) return usual
  const sample = sampleFor(type)
  if (sample !== 'x') return sample
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, '_').toLowerCase()
  if (/time_?zone|(^|_)tz$/.test(words)) return 'UTC'
  return TIME_NAME.test(words) ? sampleFor('Date') : `some_${name}`
}

export const isMadeUpText = (value: unknown) => String(value).startsWith('some_')
