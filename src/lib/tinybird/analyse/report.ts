import type { Finding, Location } from '../../finding.ts'
import type { Resources } from '../project/resources.ts'
import type { PipeReport } from './check-pipe.ts'
import type { TablesReport } from './check-tables.ts'
import { notChecked } from './failures.ts'

const keyOf = (location?: Location) => `${location?.file}:${location?.range.from}`

/** A branch needs only one pipe to take it. */
function unreachedBranches(reports: PipeReport[]): Finding[] {
  const reached = new Set(reports.flatMap((report) => report.reached.map(keyOf)))
  const unreached = reports.flatMap((report) => report.unreached).filter((tag) => !reached.has(keyOf(tag)))
  return unreached.map((tag) => notChecked(tag, 'we found no request that takes this branch.'))
}

/** Whatever couldn't be read has a finding already. Unless that is an error, it must not pass for checked. */
function unreadResources({ pipes, datasources }: Resources): Finding[] {
  return [...pipes.values(), ...datasources.values()].flatMap(({ name, location, broken }) =>
    broken && broken.severity !== 'error' ? notChecked(location, `${name} couldn't be read.`) : [],
  )
}

/** A fault that many requests or pipes reach is reported with the first. */
function distinct(findings: Finding[]): Finding[] {
  const faults = new Map<string, Finding>()
  for (const finding of findings) {
    const { code, location, message } = finding
    // ClickHouse's suggestions depend on the rest of the query.
    const key = JSON.stringify([code, keyOf(location), message.replace(/ Maybe you meant.*/s, '')])
    if (!faults.has(key)) faults.set(key, finding)
  }
  return [...faults.values()]
}

/** Everything that the check has found so far, each fault once. */
export function findingsOf(resources: Resources, ofTables: TablesReport, reports: PipeReport[]): Finding[] {
  const readsUnbuilt = ({ code, message }: Finding) =>
    code === 'sql-not-checked' && ofTables.unbuilt.some((name) => message.includes(`identifier '${name}'`))
  const ofPipes = reports.flatMap((report) => report.findings).filter((finding) => !readsUnbuilt(finding))
  return distinct([...ofTables.findings, ...ofPipes, ...unreachedBranches(reports), ...unreadResources(resources)])
}
