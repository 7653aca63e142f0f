/* Materialized and copy pipes are audited as if an endpoint then filtered their output by the target's tenant column. */
import type { Pipe } from '../../datafile/types.ts'
import { outputOf } from '../../project/resources.ts'
import type { Cause } from '../cause.ts'
import { Prover, type AuditContext } from '../prove.ts'
import type { Read, Relation } from '../sql/relation.ts'
import type { Rule, TenantSource } from '../tenants.ts'
import { isNarrower } from './storage.ts'

/** A read of tenants' rows that a materialized or copy pipe writes to its target. */
export interface WrittenRead {
  writer: Pipe
  read: Read
  /** The written columns that say whose rows were read. */
  tenantColumns: string[]
}

type Context = Pick<AuditContext, 'resources' | 'tenancy' | 'isLenient'>

/** What is filled from a table with one of these causes has it too. */
const INHERITED_CODES = ['target-mixes-tenants', 'final-merges-tenants']

function readsInOutput(writer: Pipe, { columns, openReads }: Relation): WrittenRead[] {
  return openReads.map((read) => {
    const restricting = read.ifRestricted ? [] : columns.filter(({ restricts }) => restricts.includes(read))
    return { writer, read, tenantColumns: restricting.map(({ name }) => name) }
  })
}

/** No token is behind a writer, so nothing is fixed in it. */
export function readsWrittenBy(writers: Pipe[], target: string, context: Context): WrittenRead[] {
  const written = writers.flatMap((writer) => {
    const prover = new Prover({ ...context, fixed: new Map() }, () => false)
    return [...prover.outcomes(outputOf(writer))].flatMap(({ relation }) => readsInOutput(writer, relation))
  })
  // A pipe that reads its own target, to see how far it got, brings nothing new into it.
  return written.filter(({ read }) => read.table !== target)
}

/** Whether a filter that meets the target's rules restricts the read that was written. */
export function isKeptApart({ read, tenantColumns }: WrittenRead, rules: Rule[]): boolean {
  return rules.some(
    ({ columns, params }) =>
      params.some((param) => read.params.includes(param)) && columns.some((column) => tenantColumns.includes(column)),
  )
}

/** The target's columns that every writer fills with the tenant. `stored` is empty where its columns aren't known. */
export function rulesFromWriters(written: WrittenRead[], stored: string[]): Rule[] {
  const understood = written.filter(({ read }) => !read.cause)
  const paramLists = new Map(understood.map(({ read: { params } }) => [params.join(), params]))
  return [...paramLists].flatMap(([key, params]) => {
    const alike = understood.filter(({ read }) => read.params.join() === key)
    const isStored = (column: string) => stored.length === 0 || stored.includes(column)
    const isInAll = (column: string) => alike.every(({ tenantColumns }) => tenantColumns.includes(column))
    const column = alike[0]!.tenantColumns.find((each) => isStored(each) && isInAll(each))
    return column === undefined ? [] : { columns: [column], params }
  })
}

export const dropsTenant = (target: string, { writer, read }: WrittenRead): Cause => ({
  code: 'target-without-tenant',
  message: `${writer.name} fills ${target} from ${read.table || "tenants' rows"}, and no column of ${target} is known to say whose a row is.`,
  fix: `Keep the tenant column in ${writer.name} and filter by it, or declare ${target} shared.`,
  answer: { shared: [target] },
})

const mixesTenants = (target: string, { writer, read }: WrittenRead): Cause => ({
  code: 'target-mixes-tenants',
  message: `${writer.name} can fill one tenant's row of ${target} from other tenants' rows of ${read.table}.`,
  fix: `In ${writer.name}, join and group by the tenant column too. If it is meant, declare that ${writer.name} crosses tenants.`,
})

function writerNotFollowed(target: string, column: string, { writer, read }: WrittenRead): Cause {
  const why = read.cause?.message ?? `Its ${column} is not a plain copy of the tenant column of ${read.table}.`
  return {
    code: 'target-not-followed',
    message: `${writer.name} fills ${target}, and could not be shown to keep tenants apart. ${why}`,
    fix: `If it does, declare ${column} as the tenant column of ${target}.`,
    answer: { tenantColumns: { [target]: column } },
  }
}

/** A tenant column of the target that can't hold all the values which are written to it. */
export function narrowing(
  target: TenantSource,
  written: WrittenRead[],
  { resources, tenancy }: Context,
): Cause | undefined {
  const stored = (table: string, rules: Rule[]) =>
    resources.table(table)?.columns.filter(({ name }) => rules.some(({ columns }) => columns.includes(name))) ?? []
  for (const { read, tenantColumns } of written) {
    const rules = tenancy.sources.get(read.table)?.rules.filter(({ params }) => params.join() === read.params.join())
    // A table that a view makes for itself has no written types.
    const type = stored(read.table, rules ?? [])[0]?.type ?? 'String'
    // Text may be a payload that the tenant is taken out of, so only a copy of it counts.
    const rulesOfRead = target.rules.filter(({ params }) => params.some((param) => read.params.includes(param)))
    const filled = stored(target.name, rulesOfRead).filter(
      ({ name }) => /Int|UUID/.test(type) || tenantColumns.includes(name),
    )
    const narrow = filled.find((column) => isNarrower(column.type, type))
    if (!narrow) continue
    const column = `${target.name}.${narrow.name}`
    const message = `${column} is ${narrow.type}, but it is filled from ${read.table}, where the tenant is ${type}. Two tenants can end up with the same value.`
    return { code: 'target-mixes-tenants', message, fix: `Make ${column} ${type}.` }
  }
  return undefined
}

/** Why the writers may put one tenant's data in another's rows. */
export function mixing(
  { name, rules, basis }: TenantSource,
  written: WrittenRead[],
  context: Context,
): Cause | undefined {
  const unproven = written.filter((each) => !isKeptApart(each, rules))
  const writers = [...new Set(unproven.map(({ writer }) => writer))]
  const certain = readsWrittenBy(writers, name, { ...context, isLenient: true }).filter(({ read }) => !read.cause)
  const mixed = certain.find((each) => !isKeptApart(each, rules))
  if (mixed) return mixesTenants(name, mixed)
  const inherited = unproven.find(({ read }) => INHERITED_CODES.includes(read.cause?.code ?? ''))
  if (inherited) return inherited.read.cause
  // Where the tenant is inside a column, as in a JSON payload, taking it out is what says who the tenant is.
  const isExtracted = ({ read }: WrittenRead) =>
    !read.cause && context.tenancy.sources.get(read.table)?.basis === 'compared with a fixed parameter'
  const unclear = unproven.find((each) => !isExtracted(each))
  return unclear && basis !== 'chosen' ? writerNotFollowed(name, rules[0]!.columns[0]!, unclear) : undefined
}
