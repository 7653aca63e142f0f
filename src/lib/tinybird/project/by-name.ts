import { settingOf } from '../datafile/resource.ts'
import type { Resource } from '../datafile/types.ts'
import { withoutVersion } from '../datafile/paths.ts'

/** In Classic, a resource with `VERSION 2` is deployed as `name__v2`. */
export function deployedName(resource: Resource): string {
  const version = settingOf(resource, 'VERSION')?.trim() ?? ''
  return /^\d+$/.test(version) ? `${resource.name}__v${Number(version)}` : resource.name
}

/** Resources under their files' names. Each also answers to its deployed name. Of two with one name, the first counts. */
export class ByName<T extends Resource> extends Map<string, T> {
  constructor(resources: T[]) {
    super()
    for (const resource of resources) if (!super.has(resource.name)) this.set(resource.name, resource)
  }

  override get(name: string): T | undefined {
    const exact = super.get(name)
    if (exact) return exact
    const versioned = super.get(withoutVersion(name))
    return versioned && deployedName(versioned) === name ? versioned : undefined
  }

  /** Takes a file that was read again, unless another of its name comes first. */
  replace(resource: T) {
    if (super.get(resource.name)?.path === resource.path) this.set(resource.name, resource)
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined
  }
}
