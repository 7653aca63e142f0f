import { listOf, show } from '../../../text/wording.ts'
import { locate } from '../../datafile/source.ts'
import type { Pipe } from '../../datafile/types.ts'
import type { EndpointAudit } from '../audit.ts'
import type { Cause } from '../cause.ts'
import type { AuditContext, Outcome } from '../prove.ts'
import type { Read } from '../sql/relation.ts'
import type { Leak } from '../witness.ts'
import { sourceOf } from './source.ts'
import { tenantColumn, tenantFilter, whyUnproven } from './unproven.ts'

const firstWordOf = (sql: string) => {
  const { 0: word = '', index = 0 } = /[^\s%]+/.exec(sql) ?? {}
  return { from: index, to: index + word.length }
}

function locateRead({ origins: [origin] = [], range }: Read) {
  if (!origin) return undefined
  return range ? sourceOf(origin, range).location : locate(origin.node.map, firstWordOf(origin.node.sql))
}

export function unknown(pipe: Pipe, { message, location, ...cause }: Cause): EndpointAudit {
  const place = location ?? pipe.nodes[pipe.outputIndex]?.location
  return { pipe: pipe.name, verdict: 'unknown', reason: message, ...cause, location: place }
}

/** For an outcome with open reads, where no leaking request was found. */
export function undecided(
  pipe: Pipe,
  { relation, path }: Outcome,
  context: AuditContext,
  failure?: string,
): EndpointAudit {
  const read = relation.openReads.find((each) => each.cause) ?? relation.openReads[0]!
  const cause = read.cause ?? whyUnproven(read, path.model, context, failure)
  return unknown(pipe, { ...cause, location: cause.location ?? locateRead(read) })
}

function fixFor(read: Leak['read'], context: AuditContext): string {
  const wanted = tenantFilter(read, context)
  if (read.skipped) return `Move ${wanted} out of this branch, so that every request gets it.`
  const addFilter = `Add ${wanted} with AND to the SELECT that reads ${read.table}, outside any OR.`
  const column = tenantColumn(read, context)
  const isAlias = [...read.sql.matchAll(/\bAS\s+`?(\w+)/gi)].some(([, alias]) => alias === column)
  return isAlias
    ? `${addFilter} Rename the alias ${column} too: in WHERE, ClickHouse takes it in place of the column.`
    : addFilter
}

export function leaking(pipe: Pipe, { params, madeUp, read }: Leak, context: AuditContext): EndpointAudit {
  const sent = Object.entries(params).map(([name, value]) => `${name}=${show(value)}`)
  const opening = sent.length > 0 ? `With ${listOf(sent)}, the` : 'The'
  const reason = `${opening} read of ${read.table} in ${read.node} is not restricted to the token's ${read.params.join(' or ')}.`
  return {
    pipe: pipe.name,
    verdict: 'leaks',
    reason,
    code: read.skipped ? 'filter-skipped' : 'read-unrestricted',
    fix: fixFor(read, context),
    params,
    madeUp,
    read,
    location: read.skipped ?? read.location,
  }
}
