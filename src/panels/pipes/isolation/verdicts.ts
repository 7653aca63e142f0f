import type { Check } from '../../../lib/jwt/verify/types.ts'
import type { EndpointView } from '../../../workers/audit.worker.ts'
import { counted } from '../counted.ts'
import type { Status } from '../status.ts'
import type { Isolation } from './isolation.svelte.ts'

export type Group = EndpointView['verdict'] | 'intended'

/** An endpoint that crosses tenants on purpose keeps its verdict, but counts apart. */
export const groupOf = ({ verdict, purpose }: EndpointView): Group =>
  purpose !== undefined && verdict !== 'isolated' ? 'intended' : verdict

export function grouped(endpoints: EndpointView[]): Record<Group, EndpointView[]> {
  const inGroup = (group: Group) => endpoints.filter((endpoint) => groupOf(endpoint) === group)
  return {
    leaks: inGroup('leaks'),
    unknown: inGroup('unknown'),
    intended: inGroup('intended'),
    isolated: inGroup('isolated'),
  }
}

/** A leak stays in sight while the audit runs again, but a pass does not. */
export function isolationStatus({
  endpoints,
  result,
  status,
}: Pick<Isolation, 'endpoints' | 'result' | 'status'>): Status {
  const { leaks, unknown, intended } = grouped(endpoints)
  if (leaks.length > 0 && result) return { mark: 'bad', text: counted(leaks.length, 'leak') }
  if (status === 'running') return { text: 'Checking…' }
  if (!result) return { text: 'Not checked' }
  if (unknown.length > 0) return { mark: 'unknown', text: `${unknown.length} unknown` }
  if (endpoints.length === 0) return { text: 'No endpoints' }
  return { mark: 'good', text: intended.length > 0 ? 'As declared' : 'Isolated' }
}

function namesOf(endpoints: EndpointView[]): string {
  return endpoints.length > 2
    ? `${endpoints.length} endpoints`
    : endpoints.map(({ pipe }) => `\`${pipe}\``).join(' and ')
}

export function isolationHeadline(endpoints: EndpointView[]): string {
  const { leaks, unknown, intended } = grouped(endpoints)
  if (leaks.length > 0) return `${namesOf(leaks)} can read another tenant's rows.`
  if (unknown.length > 0) return `We found no leak, but we can't rule one out in ${namesOf(unknown)}.`
  if (intended.length > 0) return 'Only the endpoints that you declared can cross tenants.'
  return "No request can read another tenant's rows."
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
  if (leaks.length === 0) return "We tried the endpoints on generated rows. Seeing no difference there isn't a proof."
  const seen = leaks.filter(({ rows }) => rows?.isSeen).length
  const untried = leaks.filter(({ rows }) => rows?.tried === 0).length
  const rest = untried > 0 ? ` We couldn't try ${untried}.` : ''
  return `On generated rows, ${seen} of ${counted(leaks.length, 'leak')} changed the result.${rest}`
}

const STATUSES = { leaks: 'failed', unknown: 'unknown', intended: 'skipped', isolated: 'passed' } as const

/** The verdict as a step of Trace. */
export function stepOf(endpoint: EndpointView, isOutdated: boolean): Check {
  const group = groupOf(endpoint)
  if (group === 'isolated' && isOutdated)
    return { name: 'Isolation', status: 'skipped', actual: 'checking again…', expected: '', findings: [] }
  const verdict = group === 'intended' ? 'crosses tenants on purpose' : endpoint.verdict
  return {
    name: 'Isolation',
    status: STATUSES[group],
    actual: `${verdict} (our check, not Tinybird's)`,
    expected: '',
    findings: endpoint.findings,
  }
}
