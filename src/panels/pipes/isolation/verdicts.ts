import type { Check } from '../../../lib/jwt/verify/types.ts'
import type { EndpointView } from '../../../workers/audit.worker.ts'
import { counted } from '../counted.ts'

/** An endpoint that crosses tenants on purpose keeps its verdict, but counts apart. */
export const groupOf = ({ verdict, purpose }: EndpointView) =>
  purpose !== undefined && verdict !== 'isolated' ? 'intended' : verdict

export function grouped(endpoints: EndpointView[]) {
  const inGroup = (group: string) => endpoints.filter((endpoint) => groupOf(endpoint) === group)
  return {
    leaks: inGroup('leaks'),
    unknown: inGroup('unknown'),
    intended: inGroup('intended'),
    isolated: inGroup('isolated'),
  }
}

export const leakCount = (count: number) => `${count} ${count > 1 ? 'endpoints leak' : 'endpoint leaks'}`

export function badgeOf(endpoints: EndpointView[]) {
  const { leaks, unknown } = grouped(endpoints)
  if (leaks.length > 0) return { count: leaks.length, tone: 'bad' as const, title: leakCount(leaks.length) }
  if (unknown.length > 0) return { count: unknown.length, tone: 'warn' as const, title: `${unknown.length} unknown` }
  return undefined
}

/** What trying it on rows showed, to follow the verdict. */
export function trialOf({ verdict, rows }: EndpointView): string | undefined {
  if (!rows) return undefined
  if (rows.isSeen) return rows.guessed ? 'differs on rows, with a guessed tenant column' : 'seen on rows'
  if (rows.tried === 0) return `not tried on rows. ${rows.problem ?? ''}`
  const same = `no difference in ${counted(rows.tried, 'request')}`
  return verdict === 'leaks' ? `reads other tenants' rows, but ${same}` : same
}

export function trialSummary(leaks: EndpointView[]): string {
  if (leaks.length === 0) return 'Tried on rows. No difference does not prove isolation.'
  const seen = leaks.filter(({ rows }) => rows?.isSeen).length
  const untried = leaks.filter(({ rows }) => rows?.tried === 0).length
  const rest = untried > 0 ? `, ${untried} not tried` : ''
  return `Leaks: ${seen} seen on rows, ${leaks.length - seen - untried} only read${rest}.`
}

const STATUSES = { leaks: 'failed', unknown: 'unknown', intended: 'skipped', isolated: 'passed' } as const

/** The verdict as a step of Trace. */
export function stepOf(endpoint: EndpointView): Check {
  const group = groupOf(endpoint)
  return {
    name: 'Isolation',
    status: STATUSES[group],
    actual: group === 'intended' ? 'crosses tenants on purpose' : endpoint.verdict,
    expected: 'isolated for any request; Tinybird does not check this',
    findings: endpoint.findings,
  }
}
