import { info, warning, type Finding } from '../../finding.ts'
import { settingOf } from '../datafile/resource.ts'
import { at } from '../datafile/source.ts'
import type { Audit, AuditOptions } from '../isolation/audit.ts'
import type { Resources } from '../project/resources.ts'
import type { Engine } from '../run/engine.ts'
import { changedEndpoints, lostAudit, lostIsolation, removedEndpoints, removedTokens } from './callers.ts'
import { compareDatasources } from './datasources.ts'
import { selectIn, writtenDatasources, type Revisions } from './revisions.ts'
import { schemaChanges } from './schema-changes.ts'

export interface CompareOptions extends AuditOptions {
  /** With one, FORWARD_QUERY is run, and ClickHouse gives the endpoints' columns. */
  engine?: Engine
  /** Of the new revision. */
  audit?: Audit
}

/** A deploy may have removed the only sign, such as a FORWARD_QUERY, so the old revision counts too. */
function isForward({ before, after }: Revisions): boolean {
  const forward = after.forward ?? before.forward
  return forward !== undefined && !forward.isDoubtful
}

const hasVersions = ({ datasources, pipes }: Resources) =>
  [...datasources.values(), ...pipes.values()].some((resource) => settingOf(resource, 'VERSION') !== undefined)

/** Only VERSION proves that a project is Classic's. A Forward project may show no sign of being one. */
function notJudged({ before, after }: Revisions): Finding[] {
  if (hasVersions(after)) return []
  const changed = writtenDatasources(before).filter((old) => {
    const now = after.datasources.get(old.name)
    return !now || schemaChanges(old, now).length > 0
  })
  const message =
    "We haven't checked whether this change will deploy: nothing shows that the project uses Tinybird Forward."
  const finding = info('deploy-not-checked', message, 'If it does, add a tinybird.config.json that holds {}.')
  return changed.map((old) => at((after.datasources.get(old.name) ?? old).location, finding))
}

/** These say that one revision lacks a resource, which may only be hidden from us. */
const ABSENCES = ['datasource-created', 'datasource-dropped', 'endpoint-removed']

function withoutAbsences(findings: Finding[], { location, message }: Finding): Finding[] {
  const unknown = warning(
    'deploy-unknown',
    `It's unknown what is added or removed, because we couldn't read all of the project. ${message}`,
  )
  return [{ ...unknown, location }, ...findings.filter(({ code }) => !ABSENCES.includes(code))]
}

/** What a deploy of `after` over `before` does to the data, and to callers. */
export async function compareRevisions(revisions: Revisions, options: CompareOptions): Promise<Finding[]> {
  const { engine, audit, ...auditOptions } = options
  const ofData = isForward(revisions)
    ? await compareDatasources(revisions, engine && selectIn(revisions.before, engine))
    : notJudged(revisions)
  const findings = [
    ...ofData,
    ...removedEndpoints(revisions),
    ...removedTokens(revisions),
    ...(await changedEndpoints(revisions, engine)),
    ...(audit ? await lostIsolation(revisions, audit, auditOptions) : lostAudit(revisions)),
  ]
  return revisions.unreadPart ? withoutAbsences(findings, revisions.unreadPart) : findings
}
