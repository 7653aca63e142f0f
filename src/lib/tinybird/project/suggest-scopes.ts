import type { Resources } from './resources.ts'
import { parameterNames } from './parameters.ts'

/** Parameter names that usually say whose rows are meant, the widest owner first. */
const OWNERS: [RegExp, string][] = [
  [/^(org|organi[sz]ation|tenant)_?(ids?|slug)?$/i, 'org'],
  [/^(workspace|team|account|company)_?(ids?|slug)$/i, 'org'],
  [/^user_?id$/i, 'user'],
]

/** A scope for each endpoint that fixes its tenant parameter to a Clerk shortcode. It goes by names, so it is a suggestion. */
export function suggestScopes(resources: Resources) {
  return resources.endpoints.map((pipe) => {
    const names = parameterNames(resources, pipe)
    const [pattern, owner] = OWNERS.find(([pattern]) => names.some((name) => pattern.test(name))) ?? []
    const fixed = names
      .filter((name) => pattern?.test(name))
      .map((name) => [name, `{{${owner}.${/slug/i.test(name) ? 'slug' : 'id'}}}`] as const)
    return { type: 'PIPES:READ', resource: pipe.name, fixed_params: Object.fromEntries(fixed) }
  })
}
