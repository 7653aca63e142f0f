import { doubt, type Doubt } from '../doubt.ts'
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
  doubt: Doubt
  /** A read is restricted where one of these is matched with restricted rows of its parent. */
  keys: ParentKey[]
}

type Table = [name: string, columns: string[]]

function perhapsIn(name: string, column: string, code: string, message: string): Doubt {
  const fix = `Declare ${column} as the tenant column of ${name}, or declare ${name} shared.`
  return doubt(code, message, fix, { tenantColumns: { [name]: column } })
}

function tenantLike(name: string, column: string, params: string[]): Doubt {
  const message = `${name}.${column} looks like a tenant column, but no pipe compares it with ${params.join(' or ')}.`
  return perhapsIn(name, column, 'tenant-like-column', message)
}

function suspicionOf(table: Table, holders: Holders, keys: ParentKey[], params: string[]): Suspicion | undefined {
  const [name, columns] = table
  const alike = columns.filter((column) => namesTenant(column, params))
  const column = alike.find(keyedThing) ?? alike[0]
  const id = columns.find((each) => /^(id|uuid)$/i.test(each)) ?? column ?? columns[0]
  if (id && namesTenant(listedThing(name), params))
    return { doubt: perhapsIn(name, id, 'table-of-tenants', `${name} seems to list the tenants themselves.`), keys: [] }
  // A table that names the tenant itself may have other ids that repeat from tenant to tenant.
  if (column) return { doubt: tenantLike(name, column, params), keys: keys.filter((key) => key.column === column) }
  const child = asChild(table, holders, keys)
  if (child) return { doubt: child, keys }
  const other = columns.find(mayNameTenant)
  return other ? { doubt: tenantLike(name, other, params), keys: [] } : undefined
}

/** The tables known or thought to hold tenants, by the ids that they are the home of or mention. */
class Holders {
  readonly #homes = new Map<string, Table[]>()
  readonly #mentions = new Map<string, string>()

  add([name, columns]: Table) {
    const thing = listedThing(name)
    this.#homes.set(thing, [...(this.#homes.get(thing) ?? []), [name, columns]])
    for (const each of columns.flatMap((column) => keyedThing(column) ?? []))
      if (!this.#mentions.has(each) && !isReferenceData(each)) this.#mentions.set(each, name)
  }

  keysOf([, columns]: Table): ParentKey[] {
    return columns.flatMap((column) => {
      const thing = keyedThing(column)
      // `internal_customer_id` may be of `customers`.
      const homes = thing && (this.#homes.get(thing) ?? this.#homes.get(thing.replace(/^[^_]+_/, '')))
      return (homes || []).flatMap(([parent, theirs]) => {
        const own = [column, column.replace(`${listedThing(parent)}_`, ''), 'id'].find((each) => theirs.includes(each))
        return own ? [{ column, parent, parentColumn: own }] : []
      })
    })
  }

  /** An id that tenants' rows carry too, whether it is this table's own or another's. */
  sharedId([name, columns]: Table): { column: string; parent: string } | undefined {
    const links = columns.flatMap((column) => {
      const parent = this.#mentions.get(/^id$/i.test(column) ? listedThing(name) : (keyedThing(column) ?? ''))
      return parent ? [{ column, parent }] : []
    })
    return links[0]
  }
}

function asChild(table: Table, holders: Holders, keys: ParentKey[]): Doubt | undefined {
  const [name] = table
  const link = keys[0] ?? holders.keysOf(table)[0] ?? holders.sharedId(table)
  if (!link) return undefined
  const restrict = keys[0]
    ? `Keep only the rows whose ${link.column} is in the tenant's ${link.parent}`
    : `Give ${name} a tenant column and filter by it`
  return doubt(
    'child-table',
    `${name} has no tenant column, but its ${link.column} ties its rows to those of ${link.parent}, which belong to tenants.`,
    `${restrict}, or declare ${name} shared.`,
    { shared: [name] },
  )
}

/** Which of the `open` tables probably hold tenants, going by names. A child's children do too. */
export function suspectsAmong(
  open: Table[],
  holding: Table[],
  params: string[],
  isUnique: (key: ParentKey) => boolean,
): Map<string, Suspicion> {
  const suspects = new Map<string, Suspicion>()
  const holders = new Holders()
  let found = holding
  do {
    for (const table of found) holders.add(table)
    found = []
    for (const table of open.filter(([name]) => !suspects.has(name))) {
      const suspicion = suspicionOf(table, holders, holders.keysOf(table).filter(isUnique), params)
      if (!suspicion) continue
      suspects.set(table[0], suspicion)
      found.push(table)
    }
  } while (found.length > 0)
  return suspects
}
