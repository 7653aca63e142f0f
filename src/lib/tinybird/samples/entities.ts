/* Every table has rows for the same entities, and a key's value depends on the entity alone. That is why keys join. */
import { snakeCase } from '../requests/values.ts'
import { baseType } from '../sql/column-type.ts'
import type { Domain, Domains } from './domains.ts'
import type { Field } from './sources.ts'
import { nthValue } from './values.ts'

export const ENTITIES = 12
/** The entities take turns to belong to these. */
export const TENANTS = 3
/** How far back the rows go. */
export const DAYS = 28
/** Every JSON column has this key, for pipes that take the key as a parameter. */
export const SAMPLE_KEY = 'plan'

const TENANT = /^(tenant|org|organi[sz]ation|workspace|team|account|company)(_id|_slug)?$/
const KEY = /(^|_)(u?u?ids?|key|slug)$/
const HOLDS_JSON = /(^|_)(json|payload|properties|metadata|attributes)$/

export interface RowContext {
  domains: Domains
  seed: number
  now: number
  /** Given values for tenants' domains, in place of made-up ones. */
  tenantValues: Map<Domain, string[]>
}

export function holdsJson({ column, keys }: Field): boolean {
  if (keys.length > 0) return false
  const type = baseType(column.type)
  return /^(JSON|Object)\b/.test(type) || (type === 'String' && HOLDS_JSON.test(snakeCase(column.name)))
}

export const namesTenant = ({ name }: Domain) => TENANT.test(name)

export function isKey(domain: Domain): boolean {
  const isOnlyJoined = domain.isJoined && domain.literals.every((literal) => literal === null)
  return isOnlyJoined || KEY.test(domain.name) || namesTenant(domain)
}

/** The value that an entity has in a domain, wherever no literal is asked for. */
export function entityValue({ tenantValues }: RowContext, domain: Domain, entity: number): string {
  const given = tenantValues.get(domain)
  if (given) return given[entity % given.length]!
  const commonest = domain.literals.find((literal) => literal !== null)
  if (commonest !== undefined && !isKey(domain)) return commonest
  return nthValue(domain, 1 + (namesTenant(domain) ? entity % TENANTS : entity))
}
