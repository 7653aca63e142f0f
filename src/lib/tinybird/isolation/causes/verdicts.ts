import { listOf, show } from '../../../text/wording.ts'
import { locate } from '../../datafile/source.ts'
import type { Pipe } from '../../datafile/types.ts'
import type { EndpointAudit } from '../audit.ts'
import { doubt, type Doubt } from '../doubt.ts'
import type { Origin, Outcome, Question } from '../prove.ts'
import type { Leak } from '../witness.ts'
import { sourceOf } from './source.ts'
import { tenantFilter, whyUnproven } from './unproven.ts'

const firstWordOf = (sql: string) => {
  const { 0: word = '', index = 0 } = /[^\s%]+/.exec(sql) ?? {}
  return { from: index, to: index + word.length }
}

export function unknown(pipe: Pipe, { message, location, ...cause }: Doubt): EndpointAudit {
  const place = location ?? pipe.nodes[pipe.outputIndex]?.location
  return { pipe: pipe.name, verdict: 'unknown', reason: message, ...cause, location: place }
}

export function undecided(
  pipe: Pipe,
  { relation, path }: Outcome,
  question: Question,
  failure?: string,
): EndpointAudit {
  const exposure = relation.exposures.find((each) => each.doubt) ?? relation.exposures[0]!
  const cause = exposure.doubt ?? whyUnproven(exposure, path.model, question, failure)
  const [origin] = exposure.owner as Origin[]
  const place =
    origin &&
    (exposure.range ? sourceOf(origin, exposure.range).location : locate(origin.node.map, firstWordOf(origin.node.sql)))
  return unknown(pipe, { ...cause, location: cause.location ?? place })
}

export function leaking(pipe: Pipe, { params, madeUp, read }: Leak, question: Question): EndpointAudit {
  const sent = Object.entries(params).map(([name, value]) => `${name}=${show(value)}`)
  const reason = `${sent.length > 0 ? `With ${listOf(sent)}, the` : 'The'} read of ${read.table} in ${read.node} is not restricted to the token's ${read.params.join(' or ')}.`
  const wanted = tenantFilter(read, question)
  const { code, fix } = read.skipped
    ? doubt('filter-skipped', reason, `Move ${wanted} out of this branch, so that every request gets it.`)
    : doubt(
        'read-unrestricted',
        reason,
        `Add ${wanted} with AND to the SELECT that reads ${read.table}, outside any OR.`,
      )
  return {
    pipe: pipe.name,
    verdict: 'leaks',
    reason,
    code,
    fix,
    params,
    madeUp,
    read,
    location: read.skipped ?? read.location,
  }
}
