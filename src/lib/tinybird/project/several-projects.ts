import { error, warning, type Finding } from '../../finding.ts'
import { count, someOf } from '../../text/wording.ts'
import { fileOf, folderOf, isInside, resolvePath } from '../datafile/paths.ts'
import { at } from '../datafile/source.ts'
import type { Resource } from '../datafile/types.ts'
import type { Config } from './config.ts'
import type { Entry } from './entry.ts'
import type { Resources } from './resources.ts'

export interface SeveralProjects {
  areApart(a: Resource, b: Resource): boolean
  /** The one finding that takes the place of a `name-duplicate` for each shared name. */
  finding(resources: Resources): Finding
}

/** From the first of Tinybird's usual folders on, a path is inside a project. */
const INSIDE_A_PROJECT = /(^|\/)(datasources|pipes|endpoints|materializations|copies|sinks|connections)\/.*/s

function rootOf({ path }: Resource, configs: Config[]): string {
  const file = resolvePath('', fileOf(path))
  const config = configs.find(({ folder }) => isInside(folder, file))
  if (config) return config.folder
  return INSIDE_A_PROJECT.test(file) ? file.replace(INSIDE_A_PROJECT, '') : folderOf(file)
}

/** A folder holds several projects if it has several configs, or if its subfolders share more than one name. */
export function findSeveralProjects(entries: Entry[], configs: Config[]): SeveralProjects | undefined {
  const areApart = (a: Resource, b: Resource) => rootOf(a, configs) !== rootOf(b, configs)
  const all = entries.flatMap(({ pipe, datasource }) => pipe ?? datasource ?? [])
  const firstOfName = new Map(all.toReversed().map((resource) => [resource.name, resource]))
  const shadowed = all.filter((resource) => {
    const first = firstOfName.get(resource.name)!
    return first !== resource && areApart(first, resource)
  })
  if (all.length === 0 || (shadowed.length < 2 && configs.length < 2)) return undefined

  const sharing = shadowed.flatMap((resource) => [firstOfName.get(resource.name)!, resource])
  const roots = new Set([...configs.map(({ folder }) => folder), ...sharing.map((each) => rootOf(each, configs))])
  const names = [...roots].sort().map((root) => root || 'the top folder')
  const effect =
    shadowed.length > 0
      ? `Of resources with one name, only the first is used, so ${count(shadowed.length, 'other')} went unchecked.`
      : 'They were read as one.'
  const message = `This folder holds ${roots.size} projects: ${someOf(names, 8)}. ${effect}`
  function finding({ forward }: Resources): Finding {
    // Forward deploys a whole folder, and refuses a name that occurs twice in it.
    const make = forward && shadowed.length > 0 ? error : warning
    return at((shadowed[0] ?? all[0]!).location, make('several-projects', message, 'Open or check one at a time.'))
  }
  return { areApart, finding }
}
