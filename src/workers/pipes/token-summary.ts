import { inspect } from '../../lib/inspect/inspect.ts'
import { isError } from '../../lib/finding.ts'
import { parseObject, textOf } from '../../lib/text/json.ts'
import { isDate, relative } from '../../lib/text/time.ts'
import { shorten } from '../../lib/text/wording.ts'
import type { Identity } from '../../lib/tinybird/endpoint/authorize.ts'
import { fixedValuesOf, READ_ALL } from '../../lib/tinybird/token/scopes.ts'
import { isThrowawayAdminToken } from '../../lib/tinybird/token/static.ts'
import type { TokenSummary } from './types.ts'

const MINUTE_MS = 60_000

function expiryOf(exp: unknown, nowMs: number): string {
  if (typeof exp !== 'number' || !isDate(exp * 1000)) return 'no valid expiry'
  const leftMs = exp * 1000 - nowMs
  // Whole minutes, so that the chip does not change its width every second.
  const shownMs = Math.abs(leftMs) < MINUTE_MS ? leftMs : leftMs - (leftMs % MINUTE_MS)
  return `${leftMs > 0 ? 'expires' : 'expired'} ${relative(nowMs + shownMs, nowMs)}`
}

function stateOf({ report, steps }: Pick<Identity, 'report' | 'steps'>): TokenSummary['state'] {
  if (steps.some(({ findings }) => findings.some(isError))) return 'refused'
  return report?.signature === 'valid' ? 'verified' : 'unverified'
}

export function summarizeToken(text: string, { report, steps, scopes = [] }: Identity): TokenSummary {
  const state = stateOf({ report, steps })
  const base = { text, token: report?.token, state, isStatic: false, fixed: new Map<string, unknown[]>() } as const
  if (report?.kind === 'tinybird_static') {
    const reach = scopes.some(({ type }) => type === READ_ALL)
      ? 'reads everything, by the scopes you gave'
      : 'only Tinybird knows its scopes'
    const detail = report.verdict === 'rejected' ? 'incomplete' : reach
    return { ...base, isStatic: true, name: 'Static token', detail }
  }
  const claims = parseObject(report?.payloadText)
  if (!report || !claims) return { ...base, name: 'Unreadable token', detail: 'not a Tinybird JWT or static token' }
  const name = (report.kind === 'tinybird_jwt' && textOf(claims.name)) || report.label
  const onlyAppends = scopes.length > 0 && scopes.every(({ type }) => type === 'DATASOURCES:APPEND')
  return {
    ...base,
    name: shorten(name, 40),
    detail: `${onlyAppends ? 'may only append, ' : ''}${expiryOf(claims.exp, report.judgedAt)}`,
    fixed: fixedValuesOf(scopes),
  }
}

/** The generated admin token among the keys that signed this token, if one did. */
export async function throwawayKeyOf(token: string, keys: string): Promise<string | undefined> {
  for (const key of keys.split(/\s+/).filter(isThrowawayAdminToken)) {
    const { tokens } = await inspect(token, { keys: key, profile: 'tinybird' })
    if (tokens[0]?.signature === 'valid') return key
  }
  return undefined
}
