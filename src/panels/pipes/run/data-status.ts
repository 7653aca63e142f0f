import type { BuildReport } from '../../../lib/tinybird/run/types.ts'
import { counted, firstFew } from '../counted.ts'
import type { Status } from '../status.ts'

const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each, 0)

/** The worst thing about a build of the whole project. */
export function dataStatus({ outcomes, rowCounts }: BuildReport): Status & { headline: string } {
  const failed = outcomes
    .filter(({ problem }) => problem)
    .map(({ kind, name, file }) => (kind === 'load' ? file : name))
  if (failed.length > 0)
    return { mark: 'bad', text: `${failed.length} failed`, headline: `ClickHouse refused ${firstFew(failed, 3)}.` }

  const rejected = sum(outcomes.map(({ rejected = 0 }) => rejected))
  if (rejected > 0)
    return { mark: 'warn', text: 'Rows left out', headline: `${counted(rejected, 'row')} did not fit the schema.` }

  const rows = sum([...rowCounts.values()])
  const tables = counted(outcomes.filter(({ kind }) => kind === 'table').length, 'table')
  if (rows === 0) return { text: 'No rows', headline: `We built ${tables}, but there are no rows to load.` }
  const hasNotes = outcomes.some(({ notes }) => notes?.length)
  return {
    mark: hasNotes ? 'warn' : 'good',
    text: hasNotes ? 'Built, with notes' : 'Built',
    headline: `Your pipes can read ${counted(rows, 'row')} in ${tables}.`,
  }
}
