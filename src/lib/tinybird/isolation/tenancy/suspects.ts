/* Which tables probably hold tenants though no tenant column of theirs is known, going by names. */
import type { Cause } from '../cause.ts'
import { isReferenceData, keyedThing, listedThing, mayNameTenant, namesTenant } from './names.ts'

/** A column that holds the id of a row of another table, whose tenant is also this row's. */
export interface ParentKey {
  column: string
  parent: string
  parentColumn: string
}

export const keyName = ({ parent, parentColumn }: ParentKey) => `${parent}.${parentColumn}`

/** Why a data source probably holds tenants, though no tenant column is known. */
export interface Suspicion {
  cause: Cause
  /** A read is restricted where one of these is matched with restricted rows of its parent. */
  keys: ParentKey[]
}

type Table = [name: string, columns: string[]]

function perhapsTenantColumn(name: string, column: string, code: string, message: string): Cause {
  const fix = `Declare ${column} as the tenant column of ${name}, or declare ${name} shared.`
  return { code, message, fix, answer: { tenantColumns: { [name]: column } } }
}

function tenantLike(name: string, column: string, params: string[]): Cause {
  const message = `${name}.${column} looks like a tenant column, but no pipe compares it with ${params.join(' or ')}.`
  return perhapsTenantColumn(name, column, 'tenant-like-column', message)
}

/** The strongest sign comes first: the table's name, a column named like a tenant, a parent, a word such as `shop`. */
function suspicionOf(table: Table, known: TenantTables, keys: ParentKey[], params: string[]): Suspicion | undefined {
  const [name, columns] = table
  const tenantLikes = columns.filter((column) => namesTenant(column, params))
  const column = tenantLikes.find(keyedThing) ?? tenantLikes[0]
  const id = columns.find((each) => /^(id|uuid)$/i.test(each)) ?? column ?? columns[0]
  if (id && namesTenant(listedThing(name), params))
    return {
      cause: perhapsTenantColumn(name, id, 'table-of-tenants', `${name} seems to list the tenants themselves.`),
      keys: [],
    }
  // A table that names the tenant itself may have other ids that repeat from tenant to tenant.
  if (column) return { cause: tenantLike(name, column, params), keys: keys.filter((key) => key.column === column) }
  const child = asChild(table, known, keys)
  if (child) return { cause: child, keys }
  const other = columns.find(mayNameTenant)
  return other ? { cause: tenantLike(name, other, params), keys: [] } : undefined
}

/** The tables known or thought to hold tenants, by what they list and by the ids in them. */
class TenantTables {
  /** `project` → the tables that have one row for each, such as `projects`. */
  readonly #listing = new Map<string, Table[]>()
  /** `project` → the first table with a column such as `project_id`. */
  readonly #mentioning = new Map<string, string>()

  add([name, columns]: Table) {
    const thing = listedThing(name)
    this.#listing.set(thing, [...(this.#listing.get(thing) ?? []), [name, columns]])
    for (const each of columns.flatMap((column) => keyedThing(column) ?? []))
      if (!this.#mentioning.has(each) && !isReferenceData(each)) this.#mentioning.set(each, name)
  }

  /** The columns that refer to a row of one of these tables. */
  keysOf([, columns]: Table): ParentKey[] {
    return columns.flatMap((column) => {
      const thing = keyedThing(column)
      if (!thing) return []
      // `internal_customer_id` may be of `customers`.
      const parents = this.#listing.get(thing) ?? this.#listing.get(thing.replace(/^[^_]+_/, '')) ?? []
      return parents.flatMap(([parent, theirs]) => {
        const own = [column, column.replace(`${listedThing(parent)}_`, ''), 'id'].find((each) => theirs.includes(each))
        return own ? [{ column, parent, parentColumn: own }] : []
      })
    })
  }

  /** An id that tenants' rows carry too, whether it is this table's own or another's. */
  sharedId([name, columns]: Table): { column: string; parent: string } | undefined {
    const links = columns.flatMap((column) => {
      const parent = this.#mentioning.get(/^id$/i.test(column) ? listedThing(name) : (keyedThing(column) ?? ''))
      return parent ? [{ column, parent }] : []
    })
    return links[0]
  }
}

function asChild(table: Table, known: TenantTables, keys: ParentKey[]): Cause | undefined {
  const [name] = table
  const link = keys[0] ?? known.keysOf(table)[0] ?? known.sharedId(table)
  if (!link) return undefined
  const restrict = keys[0]
    ? `Keep only the rows whose ${link.column} is in the tenant's ${link.parent}`
    : `Give ${name} a tenant column and filter by it`
  return {
    code: 'child-table',
    message: `${name} has no tenant column, but its ${link.column} ties its rows to those of ${link.parent}, which belong to tenants.`,
    fix: `${restrict}, or declare ${name} shared.`,
    answer: { shared: [name] },
  }
}

/** Which of the `undecided` tables probably hold tenants, going by names. A child's children do too. */
export function suspectsAmong(
  undecided: Table[],
  withTenants: Table[],
  params: string[],
  isUnique: (key: ParentKey) => boolean,
): Map<string, Suspicion> {
  const suspects = new Map<string, Suspicion>()
  const known = new TenantTables()
  let found = withTenants
  do {
    for (const table of found) known.add(table)
    found = []
    for (const table of undecided.filter(([name]) => !suspects.has(name))) {
      const suspicion = suspicionOf(table, known, known.keysOf(table).filter(isUnique), params)
      if (!suspicion) continue
      suspects.set(table[0], suspicion)
      found.push(table)
    }
  } while (found.length > 0)
  return suspects
}
