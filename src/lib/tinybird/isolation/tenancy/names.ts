import { closest } from '../../../text/wording.ts'

const wordSet = (...lines: string[]) => new Set(lines.join(' ').split(' '))

const TENANT = wordSet('tenant org organisation organization workspace account team company merchant owner')
/** Tenants in some products, and a tenant's things in others. Either way their rows are not everyone's. */
const PERHAPS_TENANT = wordSet('customer client project site shop store app business brand partner vendor seller')
/** Lists that are the same for everyone, so that their ids say nothing of whose a row is. */
const REFERENCE_DATA = wordSet(
  'country region city continent geo currency rate language locale timezone calendar holiday',
  'plan tier status type kind category browser os',
)
/** What the columns of a lookup table are usually called. */
const DESCRIPTIVE = wordSet(
  'id uuid key code slug iso name label title description display short long full',
  'symbol icon flag color colour unit level class group event base quote from to',
  'value price paid weight rank order active',
)
const KEY_SUFFIX = /^(id|uuid|guid|slug|key)$/

const singular = (word: string) =>
  word
    .replace(/ies$/, 'y')
    .replace(/(ss|us|x|ch|sh)es$/, '$1')
    .replace(/(?<!s|u|^o)s$/, '')

/** `workspaceIDs`, `workspace_id` and `workspaceid` all give `workspace` and `id`. */
export const wordsOf = (name: string) =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .replace(/^([a-z]+)(ids?)$/, (whole, stem: string, id: string) => (TENANT.has(stem) ? `${stem}_${id}` : whole))
    .split(/[^a-z\d]+/)
    .filter(Boolean)
    .map((word) => singular(word).replace(/^organi[sz]ation$/, 'org'))

/** What a column is the id of: `internal_customer` for `internal_customer_id`. */
export function keyedThing(column: string): string | undefined {
  const words = wordsOf(column)
  return words.length > 1 && KEY_SUFFIX.test(words.at(-1)!) ? words.slice(0, -1).join('_') : undefined
}

/** What a table has one row for: `project` for `dim_projects_v2`. */
export const listedThing = (table: string) =>
  wordsOf(table)
    .filter((word) => !/^(dim|raw|mv|ds|latest|current|v\d+)$/.test(word))
    .join('_')

const thingOf = (name: string) => keyedThing(name) ?? wordsOf(name).join('_')
const lastWord = (thing: string) => thing.split('_').at(-1)!

export const isReferenceData = (thing: string) => REFERENCE_DATA.has(lastWord(thing))

export const isDescriptive = (word: string) => DESCRIPTIVE.has(word.replace(/\d+$/, ''))

export const isPerhapsTenant = (word: string) => PERHAPS_TENANT.has(word) || TENANT.has(word)

export const mayNameTenant = (column: string) => PERHAPS_TENANT.has(lastWord(keyedThing(column) ?? ''))

/** A usual word for a tenant, or the one in a fixed parameter's name. */
export function namesTenant(name: string, params: string[]): boolean {
  const thing = thingOf(name).replace(/_name$/, '')
  return TENANT.has(lastWord(thing)) || params.some((param) => `_${thing}`.endsWith(`_${thingOf(param)}`))
}

/** The name that was most likely meant to be `param`. */
export function lookAlikeOf(param: string, names: string[]): string | undefined {
  const spelling = (name: string) => wordsOf(name).join('')
  return (
    names.find((name) => spelling(name) === spelling(param)) ??
    names.find((name) => thingOf(name) === thingOf(param)) ??
    closest(param, names)
  )
}
