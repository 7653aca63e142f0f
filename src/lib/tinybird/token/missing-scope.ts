import type { FixAction } from '../../finding.ts'
import { listOf, show } from '../../text/wording.ts'
import { fixedValuesOf, type Scope } from './scopes.ts'

/** Why another scope cannot be given the limits that the token's scopes have. */
function obstacleIn(scopes: Scope[]): string | undefined {
  const [disputed] = [...fixedValuesOf(scopes)].find(([, values]) => values.length > 1) ?? []
  if (disputed !== undefined) return `its scopes fix ${disputed} to different values, so you have to choose one`
  const filtered = scopes.find(({ type, filter }) => type === 'PIPES:READ' && filter)
  return filtered && `the filter on ${filtered.resource} may not fit this pipe, and without one it may show every row`
}

function effectOf(pipe: string, fixed: [string, unknown][], parameters?: string[]): string {
  if (fixed.length === 0) return `can also read ${pipe}, with no parameter fixed`
  const limits = listOf(fixed.map(([name, value]) => `${name} fixed to ${show(value)}`))
  const unread = fixed.map(([name]) => name).filter((name) => parameters && !parameters.includes(name))
  const caveat = unread.length > 0 ? `. The pipe never reads ${listOf(unread)}, so that doesn't limit its rows` : ''
  return `can also read ${pipe}, with ${limits}${caveat}`
}

/**
 * What to do about a JWT with no scope for a pipe. The new scope fixes all that any other does, so it opens no other tenant.
 * `parameters` are those that the pipe reads, where they are known.
 */
export function scopeAdvice(
  pipe: string,
  scopes: Scope[],
  isVerified: boolean,
  parameters?: string[],
): { fix: string; action?: FixAction } {
  const obstacle = obstacleIn(scopes)
  if (obstacle)
    return {
      fix: `Add a PIPES:READ scope for ${pipe} where the token is made. We can't add it for you, because ${obstacle}.`,
    }

  const fixed = [...fixedValuesOf(scopes)].map(([name, [value]]): [string, unknown] => [name, value])
  const scope = {
    type: 'PIPES:READ',
    resource: pipe,
    ...(fixed.length > 0 && { fixed_params: Object.fromEntries(fixed) }),
  }
  const fix = `Add ${JSON.stringify(scope)} where the token is made.`
  if (!isVerified) return { fix: `${fix} To sign it again here, put the admin token that signed it in Key.` }
  const effect = effectOf(pipe, fixed, parameters)
  return { fix, action: { type: 'add-scope', label: 'Add this scope', scope, effect } }
}
