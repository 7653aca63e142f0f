import { info, type Finding } from '../../finding.ts'
import { someOf } from '../../text/wording.ts'
import type { Audit, AuditOptions } from '../isolation/audit.ts'
import type { Engine } from '../run/engine.ts'
import { changedEndpoints, lostIsolation, removedEndpoints, removedTokens } from './callers.ts'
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

/** Classic has other rules, and a Forward project may show no sign of being one. */
function notJudged({ before, after }: Revisions): Finding[] {
  const changed = writtenDatasources(before).filter((old) => {
    const now = after.datasources.get(old.name)
    return !now || schemaChanges(old, now).length > 0
  })
  if (changed.length === 0) return []
  const names = someOf(changed.map(({ name }) => name))
  const message = `We haven't checked whether the changes to ${names} will deploy, because this looks like a Classic project.`
  return [info('deploy-not-checked', message, 'If it uses Tinybird Forward, add a tinybird.config.json that holds {}.')]
}

/** What a deploy of `after` over `before` does to the data, and to callers. */
export async function compareRevisions(revisions: Revisions, options: CompareOptions): Promise<Finding[]> {
  const { engine, audit, ...auditOptions } = options
  const ofData = isForward(revisions)
    ? await compareDatasources(revisions, engine && selectIn(revisions.before, engine))
    : notJudged(revisions)
  return [
    ...ofData,
    ...removedEndpoints(revisions),
    ...removedTokens(revisions),
    ...(await changedEndpoints(revisions, engine)),
    ...(audit ? await lostIsolation(revisions, audit, auditOptions) : []),
  ]
}
