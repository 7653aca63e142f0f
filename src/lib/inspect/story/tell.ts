import { cachedTokens } from './cached-token.ts'
import { visitsOf } from './hop.ts'
import { lostCookies } from './lost-cookie.ts'
import { mixedInstances } from './mixed-instances.ts'
import { findLoop, tellLoop } from './redirect-loop.ts'
import { clerksClock, skewedClocks } from './skewed-clock.ts'
import type { Pattern, Step, Story } from './types.ts'

export type { Step, Story }

function storyOf({ requests, ...finding }: Pattern): Story {
  return {
    ...finding,
    severity: finding.refusals.length > 0 ? 'warning' : 'info',
    requests: [...new Set(requests)].sort((a, b) => a - b),
  }
}

/** A redirect loop with its cause, or else the pattern that explains the most refused requests. */
export function tellStory(steps: Step[]): Story | undefined {
  const visits = visitsOf(steps)
  const clerks = clerksClock(visits)
  // The sort is stable, so of two that explain as much, the earlier here wins.
  const patterns = [
    ...mixedInstances(visits),
    ...skewedClocks(visits, clerks),
    ...cachedTokens(visits, clerks?.offset),
    ...lostCookies(visits),
  ].sort((a, b) => b.refusals.length - a.refusals.length)
  const loop = findLoop(visits)
  const best = loop ? tellLoop(loop, patterns) : patterns[0]
  return best && storyOf(best)
}
