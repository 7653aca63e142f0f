import { pipeParameters } from './parameters.ts'
import type { Resources } from './resources.ts'

export interface TenantSuggestion {
  name: string
  /** How many endpoints read it. */
  endpoints: number
}

const OWNER = 'org|organi[sz]ation|tenant|workspace|team|account|company|merchant'
const KEY = '(?:uu|gu)?ids?|slug|key|domain'
/** `org`, `org_ids`, `workspaceid` */
const NAMES_AN_OWNER = new RegExp(`^(?:${OWNER})_?(?:${KEY})?$`)
/** `site_uuid`, `shop_domain`, `project` */
const MAY_NAME_AN_OWNER = new RegExp(`_(?:${KEY})$|^(?:project|site|shop|store|app|customer|client)$`)

const inSnakeCase = (name: string) => name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase()

/** A parameter with a less telling name counts only if more than this share of the endpoints reads it. */
const COMMON_SHARE = 1 / 3
const MOST_SUGGESTIONS = 4

/** The parameters that probably name the tenant, likeliest first. It goes by names and by use, so it proves nothing. */
export function suggestTenants(resources: Resources): TenantSuggestion[] {
  const readers = new Map<string, number>()
  for (const pipe of resources.endpoints) {
    for (const { name } of pipeParameters(resources, pipe)) readers.set(name, (readers.get(name) ?? 0) + 1)
  }
  const all = [...readers].map(([name, endpoints]) => ({ name, endpoints }))
  const isCommon = (endpoints: number) => endpoints > COMMON_SHARE * resources.endpoints.length
  const owners = all.filter(({ name }) => NAMES_AN_OWNER.test(inSnakeCase(name)))
  const others = all.filter(({ name, endpoints }) => MAY_NAME_AN_OWNER.test(inSnakeCase(name)) && isCommon(endpoints))
  const likely = [...new Set([...owners, ...others])]
  return likely.sort((a, b) => b.endpoints - a.endpoints).slice(0, MOST_SUGGESTIONS)
}
