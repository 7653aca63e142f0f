import type { Location } from '../../finding.ts'
import { stemOf } from './paths.ts'
import { valueOf, wordsOf, type Directive } from './directives.ts'
import { locateLine } from './source.ts'
import type { Resource } from './types.ts'

export const newResource = (path: string, location: Location): Resource => ({
  name: stemOf(path),
  path,
  location,
  tokens: [],
  settings: [],
})

/** Takes a directive that means the same in every kind of file. */
export function addCommon(resource: Resource, directive: Directive) {
  if (directive.name === 'DESCRIPTION') {
    resource.description = valueOf(directive)
  } else if (directive.name === 'TOKEN') {
    const [name = '', permission = ''] = wordsOf(directive)
    resource.tokens.push({ name, permission: permission.toUpperCase() })
  } else {
    resource.settings.push({ name: directive.name, value: valueOf(directive), location: locateLine(directive.line) })
  }
}

const SHORT_NAMES: Record<string, string> = {
  COPY_MODE: 'MODE',
  ENGINE_SORTING_KEY: 'SORTING_KEY',
  ENGINE_PARTITION_KEY: 'PARTITION_KEY',
}

export const findSetting = ({ settings }: Resource, name: string) =>
  settings.findLast((each) => each.name === name || each.name === SHORT_NAMES[name])

export const settingOf = (resource: Resource, name: string) => findSetting(resource, name)?.value

/** The key by which a table sorts and merges its rows. A primary key alone serves as one. */
export const sortingKeyOf = (table: Resource) =>
  settingOf(table, 'ENGINE_SORTING_KEY')?.trim() || settingOf(table, 'ENGINE_PRIMARY_KEY')?.trim() || ''
