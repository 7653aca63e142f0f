import type { Pipe, Project } from '../datafile/types.ts'
import type { Params } from '../endpoint/chain.ts'
import type { Finding, Location } from '../../finding.ts'
import { Resources, outputOf } from '../project/resources.ts'
import type { Answer } from '../project/declarations.ts'
import { pipeParameters } from '../project/parameters.ts'
import { listOf } from '../../text/wording.ts'
import { leaking, undecided, unknown } from './causes/verdicts.ts'
import type { LeakingRead } from './confirm.ts'
import { unreadable, type Cause } from './cause.ts'
import { Prover, type Outcome, type AuditContext } from './prove.ts'
import type { RowsTrial } from './rows/try-on-rows.ts'
import type { Read } from './sql/relation.ts'
import type { Collapsed } from './template/collapse.ts'
import { assumptionsOf, isOtherwiseIsolated, staleExemptions, withTenancy } from './tenancy/endpoints.ts'
import { Tenancy, type TenantSource } from './tenants.ts'
import { timeFor } from '../requests/values.ts'
import { LeakFinder, type Leak } from './witness.ts'

export { auditFindings } from './findings.ts'

export interface AuditOptions {
  /** By default, those of the project's declarations. */
  fixedParams?: string[]
  /** Overrides which columns of a data source name the tenant. An empty list says that it holds no tenants. */
  tenantColumns?: Record<string, string[]>
  /** The one endpoint to audit. */
  only?: string
  onProgress?: (done: number, total: number) => void
  /** Stops the audit; the promise then rejects with the signal's reason. */
  signal?: AbortSignal
}

export interface EndpointAudit {
  pipe: string
  verdict: 'isolated' | 'leaks' | 'unknown'
  reason: string
  /** The cause of a leak or an unknown. docs/reference/codes/isolation.md lists the codes. */
  code?: string
  /** What would settle it. */
  fix?: string
  /** A declaration that would settle it. */
  answer?: Answer
  /** Why it crosses tenants, as declared. The verdict stays, but is no finding. */
  purpose?: string
  /** A request that leaks. Its values are strings, unless only a JSON body can cause the leak. */
  params?: Params
  /** The names in `params` for which another value would do as well. */
  madeUp?: string[]
  read?: LeakingRead
  /** Set by `tryOnRows`. */
  rows?: RowsTrial
  /** The template line to look at. */
  location?: Location
}

export interface Audit {
  endpoints: EndpointAudit[]
  /** What was assumed of each data source. */
  sources: TenantSource[]
  /** Declarations that the verdicts show to be needless. */
  stale?: Finding[]
}

const MAX_PATHS_FOLLOWED = 40
const PAUSE_EVERY_MS = 40

function digitsFitting(type: string): number {
  if (type.includes('Int8')) return 101
  return type.includes('Int16') ? 7301 : 7_310_001
}

/** Digits pass for text and for most numbers. Each is unlike the others, so that it can be found again in the SQL. */
function standIns(resources: Resources, pipe: Pipe, names: string[]): Map<string, string> {
  const types = new Map(pipeParameters(resources, pipe).map(({ name, type }) => [name, type ?? '']))
  return new Map(
    names.map((name, i) => {
      const type = types.get(name) ?? ''
      return [
        name,
        type.includes('Date') ? timeFor({ type }, Date.UTC(2041 + i, 0, 1)) : String(digitsFitting(type) + i),
      ]
    }),
  )
}

function isolated(pipe: Pipe, { resources, tenancy }: AuditContext): EndpointAudit {
  const reason = [
    "Every read of tenants' rows is restricted, whatever the caller sends.",
    ...assumptionsOf(pipe, resources, tenancy),
  ].join(' ')
  return { pipe: pipe.name, verdict: 'isolated', reason }
}

/** Its cause lies in the table, so no request can turn it into a leak. */
const isAboutTable = ({ cause, table, params }: Read) => cause !== undefined && table !== '' && params.length === 0

/** Which blocks each round leaves collapsed: all, then those that can't be the tenant's filter, then none. */
function roundsFor(tenancy: Tenancy): ((collapsed: Collapsed) => boolean)[] {
  const cannotRestrict = ({ block, hasFixedValue }: Collapsed) =>
    !hasFixedValue && block.separator !== undefined && ![...block.names].some((name) => tenancy.mayBeTenantColumn(name))
  return [() => true, cannotRestrict, () => false]
}

/** Tries to prove the endpoint isolated, and to find a leaking request for each outcome that spoils the proof. */
function* runRound(prover: Prover, pipe: Pipe, finder: LeakFinder): Generator<void, { open: Outcome[]; leak?: Leak }> {
  const open: Outcome[] = []
  for (const outcome of prover.outcomes(outputOf(pipe))) {
    yield
    const { openReads } = outcome.relation
    if (openReads.length === 0) continue
    open.push(outcome)
    const leak = openReads.every(isAboutTable) ? undefined : finder.follow(outcome.path.model)
    if (leak || open.length === MAX_PATHS_FOLLOWED) return { open, leak }
  }
  return { open }
}

function brokenPipe({ message, fix, location }: Finding): Cause {
  return { ...unreadable(message), ...(fix && { fix }), location }
}

/** Yields wherever the audit may pause. */
function* auditEndpoint(context: AuditContext, pipe: Pipe): Generator<void, EndpointAudit> {
  if (pipe.broken) return unknown(pipe, brokenPipe(pipe.broken))
  const finder = new LeakFinder(context, pipe)
  let reported: Outcome | undefined
  for (const mayCollapse of roundsFor(context.tenancy)) {
    const prover = new Prover(context, mayCollapse)
    const { open, leak } = yield* runRound(prover, pipe, finder)
    if (leak) return leaking(pipe, leak, context)
    const [first] = open
    if (!first) return isolated(pipe, context)
    const reads = open.flatMap(({ relation }) => relation.openReads)
    if (reads.every(isAboutTable) && open.length < MAX_PATHS_FOLLOWED) return undecided(pipe, first, context)
    const isCutShort = first.relation.openReads.some(({ cause }) => cause?.code === 'search-cut-short')
    if (!reported || !isCutShort) reported = first
    // Expanding blocks can show that a read is restricted, but it settles nothing else.
    if (!prover.hasCollapsed || reads.every(({ params }) => params.length === 0)) break
  }
  for (const leak of finder.guesses(reported!.path.model)) {
    if (leak) return leaking(pipe, leak, context)
    yield
  }
  return undecided(pipe, reported!, context, finder.failure)
}

/** With a misspelt parameter nothing would hold tenants, and every endpoint would pass. */
function noTenantColumn({ params, sources }: Tenancy): Cause | undefined {
  const isKnown = ({ rules, basis }: TenantSource) => rules.length > 0 || basis === 'chosen'
  if (params.length > 0 && (sources.size === 0 || [...sources.values()].some(isKnown))) return undefined
  const message =
    params.length === 0
      ? 'No parameter is fixed.'
      : `No data source has a column that is named like ${listOf(params)} or compared with it.`
  const fix = 'Check the spelling of the fixed parameters, or declare the tenant columns.'
  return { code: 'no-tenant-column', message, fix }
}

/** Adds what the endpoint's parameters and the project's declarations say. */
function completed(found: EndpointAudit, pipe: Pipe, { resources, tenancy }: AuditContext): EndpointAudit {
  let endpoint = withTenancy(found, pipe, resources, tenancy)
  const cause = isOtherwiseIsolated(endpoint) && noTenantColumn(tenancy)
  if (cause) endpoint = unknown(pipe, cause)
  const purpose = endpoint.verdict === 'isolated' ? undefined : tenancy.purposeOf(pipe)
  return purpose === undefined ? endpoint : { ...endpoint, purpose }
}

export async function auditResources(
  resources: Resources,
  { fixedParams, tenantColumns, only, onProgress, signal }: AuditOptions = {},
): Promise<Audit> {
  const names = [...new Set(fixedParams ?? resources.declarations?.fixedParams)]
  const tenancy = new Tenancy(resources, names, tenantColumns)
  const sources = [...tenancy.sources.values()]
  const pipes = resources.endpoints.filter(({ name }) => only === undefined || name === only)
  const endpoints: EndpointAudit[] = []
  let pausedAt = performance.now()
  for (const pipe of pipes) {
    const context = { resources, tenancy, fixed: standIns(resources, pipe, names) }
    const steps = auditEndpoint(context, pipe)
    let result: EndpointAudit | void = undefined
    while (!result) {
      if (performance.now() - pausedAt > PAUSE_EVERY_MS) {
        onProgress?.(endpoints.length, pipes.length)
        await new Promise((resolve) => setTimeout(resolve))
        pausedAt = performance.now()
      }
      signal?.throwIfAborted()
      result = steps.next().value
    }
    endpoints.push(completed(result, pipe, context))
  }
  const stale = staleExemptions(resources, endpoints)
  return { endpoints, sources, ...(stale.length > 0 && { stale }) }
}

/** Can a caller get past the token's fixed parameters? docs/reference/isolation.md says what each verdict does and does not promise. */
export const auditIsolation = (project: Project, options?: AuditOptions): Promise<Audit> =>
  auditResources(new Resources(project), options)
