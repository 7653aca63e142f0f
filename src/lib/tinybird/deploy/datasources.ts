/* What a Forward deploy does to each data source. docs/reference/deploys.md gives the source of each rule. */
import { error, info, warning, type Finding } from '../../finding.ts'
import { listOf, someOf } from '../../text/wording.ts'
import type { Select } from '../analyse/query.ts'
import { findSetting, settingOf } from '../datafile/resource.ts'
import { at } from '../datafile/source.ts'
import type { Datasource } from '../datafile/types.ts'
import { checkForwardQuery, suggestForwardQuery } from './forward-query.ts'
import { writtenDatasources, type Revisions } from './revisions.ts'
import { isSameSql, plainSql } from './same-sql.ts'
import { schemaChanges, type Change, type ChangeKind } from './schema-changes.ts'
import { forgetfulSources, isAlteredInPlace, removedViews, storesNothing, viewChanges, viewsOf } from './views.ts'

/** One data source in both revisions. */
interface Changed {
  revisions: Revisions
  before: Datasource
  after: Datasource
  changes: Change[]
}

const MAX_CHANGES_SHOWN = 4
const REWRITING: ChangeKind[] = ['type', 'engine', 'view']
const ASK_TINYBIRD = 'Run `tb deploy --check` to find out.'

const ofKind = ({ changes }: Changed, ...kinds: ChangeKind[]) => changes.filter(({ kind }) => kinds.includes(kind))

const describe = (changes: Change[]) =>
  someOf(
    changes.map(({ text }) => text),
    MAX_CHANGES_SHOWN,
  )

/** One that holds no SQL counts as none. */
function forwardQueryOf(datasource: Datasource) {
  const query = findSetting(datasource, 'FORWARD_QUERY')
  return plainSql(query?.value) ? query : undefined
}

/** An SDK project writes the query as an option. */
function forwardQueryLine({ before, after }: Changed): string {
  const query = suggestForwardQuery(before, after)
  const isDatafile = after.location.file === after.path
  return isDatafile ? `\nFORWARD_QUERY >\n    ${query}` : `\nforwardQuery: ${JSON.stringify(query)}`
}

function rewriteFromViews(changed: Changed, because: string): Finding {
  const { revisions, after } = changed
  if (settingOf(after, 'BACKFILL')?.trim().toLowerCase() === 'skip') {
    const message = `${after.name} will be rewritten, ${because}. It has BACKFILL skip, so it may lose its rows.`
    return warning('deploy-unknown', message, ASK_TINYBIRD)
  }
  const altering = viewsOf(revisions.after, after).find(isAlteredInPlace)
  if (altering) {
    const message = `It's unknown what will happen to ${after.name}. It needs a rewrite, ${because}, but its view ${altering.name} has DEPLOYMENT_METHOD alter.`
    return warning('deploy-unknown', message, ASK_TINYBIRD)
  }
  const views = viewsOf(revisions.after, after).map(({ name }) => name)
  const outcome = `${after.name} will be rewritten and backfilled from ${listOf(views)}, ${because}.`
  const forgetful = forgetfulSources(revisions.after, after).map(({ name }) => name)
  if (forgetful.length === 0) return info('datasource-rewritten', outcome)
  const message = `${outcome} Rows that are no longer in ${listOf(forgetful)} will be lost.`
  return warning('datasource-rewritten', message, `To keep them, add this:${forwardQueryLine(changed)}`)
}

function rewrite(changed: Changed): Finding {
  const { revisions, before, after } = changed
  const because = `because ${describe(ofKind(changed, ...REWRITING))}`
  if (forwardQueryOf(after)) {
    return info(
      'datasource-rewritten',
      `${after.name} will be rewritten and backfilled by its FORWARD_QUERY, ${because}.`,
    )
  }
  if (viewsOf(revisions.after, after).length > 0) return rewriteFromViews(changed, because)

  const typeChanges = ofKind(changed, 'type')
  if (typeChanges.length > 0 && !storesNothing(before)) {
    const message = `${after.name} won't deploy without a FORWARD_QUERY, because ${describe(typeChanges)}.`
    return error('forward-query-missing', message, `Add this:${forwardQueryLine(changed)}`)
  }
  const message = `${after.name} will be rewritten and backfilled, ${because}. It's unknown whether that needs a FORWARD_QUERY: Tinybird's docs don't settle it.`
  return warning('deploy-unknown', message, `${ASK_TINYBIRD} If it does, add this:${forwardQueryLine(changed)}`)
}

function alter(changed: Changed): Finding {
  const { after, changes } = changed
  const undocumented = ofKind(changed, 'undocumented')
  if (undocumented.length > 0) {
    const message = `It's unknown what will happen to ${after.name}: Tinybird's docs don't say what it does when ${describe(undocumented)}.`
    return warning('deploy-unknown', message, ASK_TINYBIRD)
  }
  if (forwardQueryOf(after)) {
    const message = `${after.name} could be altered in place, since ${describe(changes)}. But it has a FORWARD_QUERY, so Tinybird may rewrite it instead.`
    return warning('datasource-rewritten', message, 'Remove the query, unless the old rows need new values.')
  }
  const message = `${after.name} will be altered in place: ${describe(changes)}.`
  if (ofKind(changed, 'drop-column').length === 0) return info('datasource-altered', message)
  const fix = "A removed column's data is deleted. To rename one, add a FORWARD_QUERY that selects it by its new name."
  return warning('datasource-altered', message, fix)
}

/** The line that decides the outcome, if it is in the data source's own file. */
function placeOf(changed: Changed) {
  const { after } = changed
  const deciding = [...ofKind(changed, 'type'), ...ofKind(changed, 'engine', 'undocumented'), ...changed.changes]
  return deciding.find(({ location }) => location?.file === after.location.file)?.location ?? after.location
}

async function forwardQueryFindings(changed: Changed, select: Select | undefined): Promise<Finding[]> {
  const { revisions, before, after, changes } = changed
  const query = forwardQueryOf(after)
  if (!query) return []
  const findings: Finding[] = []
  if (isSameSql(query.value, settingOf(before, 'FORWARD_QUERY'))) {
    const message = `This FORWARD_QUERY is left over from an earlier deploy: it's the same in ${revisions.name}.`
    const fix = 'Remove it once that revision is live, or rewrite it for this change.'
    findings.push(warning('forward-query-left-over', message, fix))
  }
  if (changes.length > 0 && select) findings.push(...(await checkForwardQuery(select, query.value, after)))
  else if (changes.length > 0) {
    const message = `We haven't run the FORWARD_QUERY of ${after.name} on the old schema.`
    findings.push(info('forward-query-not-checked', message, 'Add --sql to do that.'))
  }
  return findings.map((finding) => at(query.location ?? after.location, finding))
}

async function compareOne(revisions: Revisions, after: Datasource, select?: Select): Promise<Finding[]> {
  const before = revisions.before.datasources.get(after.name)
  if (!before) return [at(after.location, info('datasource-created', `${after.name} will be created.`))]
  if (before.broken || after.broken) {
    const unread = after.broken ? 'it' : `it in ${revisions.name}`
    const message = `It's unknown what will happen to ${after.name}, because we couldn't read ${unread}.`
    return [at(after.location, warning('deploy-unknown', message, ASK_TINYBIRD))]
  }

  const changes = [...schemaChanges(before, after), ...viewChanges(revisions, after)]
  const changed = { revisions, before, after, changes }
  const ofQuery = await forwardQueryFindings(changed, select)
  const ofViews = removedViews(revisions, after)
  if (changes.length === 0) return [...ofQuery, ...ofViews]
  const isRewritten = ofKind(changed, ...REWRITING).length > 0
  return [at(placeOf(changed), isRewritten ? rewrite(changed) : alter(changed)), ...ofQuery, ...ofViews]
}

function dropped({ name, location }: Datasource): Finding {
  const fix = 'Tinybird refuses that deploy unless you add --allow-destructive-operations.'
  return at(location, warning('datasource-dropped', `${name} will be dropped, with all its rows.`, fix))
}

/** `select` has the old revision's tables. Without it, no FORWARD_QUERY is run. */
export async function compareDatasources(revisions: Revisions, select?: Select): Promise<Finding[]> {
  const { before, after } = revisions
  const findings: Finding[] = []
  for (const datasource of writtenDatasources(after)) {
    findings.push(...(await compareOne(revisions, datasource, select)))
  }
  const gone = writtenDatasources(before).filter(({ name }) => !after.datasources.has(name))
  return [...findings, ...gone.map(dropped)]
}
