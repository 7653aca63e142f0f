import type { Pipe, Project } from '../datafile/types.ts'
import type { Params } from '../endpoint/chain.ts'
import type { Finding, Location } from '../../finding.ts'
import { Resources, outputOf } from '../project/resources.ts'
import { pipeParameters } from '../project/parameters.ts'
import { listOf } from '../../text/wording.ts'
import { leaking, undecided, unknown } from './causes/verdicts.ts'
import type { LeakingRead } from './confirm.ts'
import { doubt, unreadable, type Answer } from './doubt.ts'
import { Prover, type Outcome, type Question } from './prove.ts'
import type { RowsTrial } from './rows/try-on-rows.ts'
import type { Tamed } from './template/fragments.ts'
import { assumptionsOf, staleExemptions, withTenancy } from './tenancy/endpoints.ts'
import { Tenancy, type TenantSource } from './tenants.ts'
import { timeFor } from '../requests/values.ts'
import { LeakFinder } from './witness.ts'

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

/** Digits pass for text and for most numbers. Each is unlike the others, so that it can be found again in the SQL. */
function standIns(resources: Resources, pipe: Pipe, names: string[]): Map<string, string> {
  const types = new Map(pipeParameters(resources, pipe).map(({ name, type }) => [name, type ?? '']))
  return new Map(
    names.map((name, i) => {
      const type = types.get(name) ?? ''
      const digits = /Int8/.test(type) ? 101 : /Int16/.test(type) ? 7301 : 7_310_001
      return [name, type.includes('Date') ? timeFor({ type }, Date.UTC(2041 + i, 0, 1)) : String(digits + i)]
    }),
  )
}

function isolated(pipe: Pipe, { resources, tenancy }: Question): EndpointAudit {
  const reason = [
    "Every read of tenants' rows is restricted, whatever the caller sends.",
    ...assumptionsOf(pipe, resources, tenancy),
  ].join(' ')
  return { pipe: pipe.name, verdict: 'isolated', reason }
}

/** Yields wherever the audit may pause. */
function* auditEndpoint(question: Question, pipe: Pipe): Generator<void, EndpointAudit> {
  if (pipe.broken) return unknown(pipe, { ...unreadable(pipe.broken.message), location: pipe.broken.location })
  const cannotMatter = ({ fragment, hasFixedValue }: Tamed) =>
    !hasFixedValue &&
    fragment.separator !== undefined &&
    ![...fragment.names].some((name) => question.tenancy.columnNames.has(name))
  const finder = new LeakFinder(question, pipe)
  let open: Outcome | undefined

  // Each round hides less behind marks than the one before.
  for (const mayStandIn of [() => true, cannotMatter, () => false]) {
    let followed = 0
    let first: Outcome | undefined
    let hasOpenRead = false
    const prover = new Prover(question, mayStandIn)
    for (const outcome of prover.outcomes(outputOf(pipe))) {
      yield
      if (outcome.relation.exposures.length === 0) continue
      first ??= outcome
      hasOpenRead ||= outcome.relation.exposures.some(({ params }) => params.length > 0)
      const leak = finder.follow(outcome.path.model)
      if (leak) return leaking(pipe, leak, question)
      if (++followed === MAX_PATHS_FOLLOWED) break
    }
    if (!first) return isolated(pipe, question)
    const isCutShort = first.relation.exposures.some(({ doubt }) => doubt?.code === 'search-cut-short')
    open = isCutShort ? (open ?? first) : first
    // Looking behind marks can show that a read is restricted, but it clears no other doubt.
    if (!hasOpenRead || !prover.hasLeftMarks) break
  }
  for (const leak of finder.guesses(open!.path.model)) {
    if (leak) return leaking(pipe, leak, question)
    yield
  }
  return undecided(pipe, open!, question, finder.failure)
}

export async function auditResources(
  resources: Resources,
  { fixedParams, tenantColumns, only, onProgress, signal }: AuditOptions = {},
): Promise<Audit> {
  const names = [...new Set(fixedParams ?? resources.declarations?.fixedParams)]
  const tenancy = new Tenancy(resources, names, tenantColumns)
  const sources = [...tenancy.sources.values()]
  // With a misspelt parameter nothing would hold tenants, and every endpoint would pass.
  const isBaseless =
    names.length === 0 ||
    (sources.length > 0 && sources.every(({ rules, basis }) => rules.length === 0 && basis !== 'chosen'))
  const baseless =
    names.length === 0
      ? 'No parameter is fixed.'
      : `No data source has a column that is named like ${listOf(names)} or compared with it.`

  const pipes = resources.endpoints.filter(({ name }) => only === undefined || name === only)
  const endpoints: EndpointAudit[] = []
  let pausedAt = performance.now()
  for (const pipe of pipes) {
    const steps = auditEndpoint({ resources, tenancy, fixed: standIns(resources, pipe, names) }, pipe)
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
    result = withTenancy(result, pipe, resources, tenancy)
    if (isBaseless && result.verdict === 'isolated') {
      const fix = 'Check the spelling of the fixed parameters, or declare the tenant columns.'
      result = unknown(pipe, doubt('no-tenant-column', baseless, fix))
    }
    const purpose = result.verdict === 'isolated' ? undefined : tenancy.purposeOf(pipe)
    endpoints.push(purpose === undefined ? result : { ...result, purpose })
  }
  const stale = staleExemptions(resources, endpoints)
  return { endpoints, sources, ...(stale.length > 0 && { stale }) }
}

/** Can a caller get past the token's fixed parameters? docs/reference/isolation.md says what each verdict does and does not promise. */
export const auditIsolation = (project: Project, options?: AuditOptions): Promise<Audit> =>
  auditResources(new Resources(project), options)
