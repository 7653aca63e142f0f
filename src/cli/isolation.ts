import { count, shorten } from '../lib/text/wording.ts'
import { auditFindings, type Audit, type EndpointAudit } from '../lib/tinybird/isolation/audit.ts'
import { DECLARATIONS_FILE } from '../lib/tinybird/project/declarations.ts'
import { describeFinding } from './terminal.ts'

const MAX_VALUE_SHOWN = 40

/** What trying an endpoint on rows showed. */
function describeRows({ verdict, rows }: EndpointAudit): string[] {
  if (!rows) return []
  const { isSeen, tried, problem, tenants, params = {}, columns = [], differing = [], differingCount = 0 } = rows
  if (!isSeen && tried === 0) return [`Not tried on rows. ${problem ?? ''}`.trim()]
  if (!isSeen) {
    const outcome = `another tenant's rows changed no result in ${count(tried, 'request')}`
    if (verdict === 'leaks') return [`Only read: the SQL reads other tenants' data, although ${outcome}.`]
    return [`On rows, ${outcome}. That doesn't prove it isolated.`]
  }
  const lines = differing.map(({ change, values, isOthers }) => {
    const row = values.map((value) => shorten(value, MAX_VALUE_SHOWN)).join(' | ')
    return `  ${change === 'added' ? '+' : '-'} ${row}${isOthers ? "  <- the other tenant's" : ''}`
  })
  const more = differingCount - differing.length
  return [
    `Seen on rows, with the request ${JSON.stringify(params)}. With the rows of ${tenants.other}, the result gains (+) and loses (-):`,
    `    ${columns.join(' | ')}`,
    ...lines,
    ...(more > 0 ? [`  and ${count(more, 'more row')}`] : []),
  ]
}

export function describeEndpoint(endpoint: EndpointAudit): string[] {
  const { pipe, purpose, answer } = endpoint
  if (purpose !== undefined) return [`${pipe} crosses tenants on purpose: ${purpose}`]
  const declaration = answer ? [`To declare it, in ${DECLARATIONS_FILE}: ${JSON.stringify(answer)}`] : []
  const details = [...declaration, ...describeRows(endpoint)].map((line) => `  ${line}`)
  return auditFindings({ endpoints: [endpoint] }).flatMap((finding) => [describeFinding(finding), ...details])
}

function summarizeRows(endpoints: EndpointAudit[]): string[] {
  if (!endpoints.some(({ rows }) => rows)) return []
  const untried = endpoints.filter(({ rows }) => !rows?.tried && !rows?.isSeen)
  const leaks = endpoints.filter(({ verdict }) => verdict === 'leaks')
  const seen = leaks.filter(({ rows }) => rows?.isSeen)
  return [
    ...untried.filter(({ verdict }) => verdict === 'isolated').map((each) => `${each.pipe}: ${describeRows(each)[0]}`),
    `On rows: ${count(seen.length, 'leak')} seen, ${leaks.length - seen.length} only read, ${count(untried.length, 'endpoint')} not tried`,
  ]
}

export function summarizeAudit({ endpoints, sources }: Audit): string[] {
  const judged = endpoints.filter(({ purpose }) => purpose === undefined)
  const tally = ['isolated', 'leaks', 'unknown'].map(
    (name) => `${judged.filter(({ verdict }) => verdict === name).length} ${name}`,
  )
  if (judged.length < endpoints.length) tally.push(`${endpoints.length - judged.length} across tenants on purpose`)
  const unguarded = sources.filter(({ rules, doubt }) => rules.length === 0 && !doubt).map(({ name }) => name)
  const assumption = unguarded.length > 0 ? [`Assumed to hold no tenants: ${unguarded.join(', ')}`] : []
  return [...assumption, ...summarizeRows(judged), `${count(endpoints.length, 'endpoint')}: ${tally.join(', ')}`]
}
