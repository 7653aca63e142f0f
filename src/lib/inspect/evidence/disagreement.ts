import type { LoggedError } from '../../jwt/error-text.ts'
import type { DecodedToken } from '../../jwt/types.ts'
import { printed, type JsonObject } from '../../text/json.ts'
import { utc } from '../../text/time.ts'
import { show } from '../../text/wording.ts'
import { claimMs, momentOf, readingAs, stated, statedNow, statedTime, TIME_CLAIMS } from './stated.ts'

const HEADER_FIELDS = ['kid', 'alg', 'typ']
const CLAIMS = ['azp', 'aud', 'iss']

function differentTime(error: LoggedError, claims: JsonObject): string | undefined {
  for (const name of TIME_CLAIMS) {
    const logged = statedTime(error, name)
    const actual = claimMs(claims, name)
    if (!logged || (actual !== undefined && readingAs(logged, actual))) continue
    const moment = momentOf(logged)
    const loggedText = moment === undefined ? error.values[name]![0] : utc(moment)
    return `the log has ${name} ${loggedText}, and this token's is ${actual === undefined ? show(claims[name]) : utc(actual)}`
  }
  return undefined
}

function differentValue(error: LoggedError, fields: JsonObject, names: string[]): string | undefined {
  for (const name of names) {
    const logged = stated(error, name)
    const actual = [fields[name] ?? []].flat().map(printed).filter(Boolean)
    // A list is logged with commas, so a value that holds one looks like two.
    const flat = (items: string[]) => [...new Set(items.join().split(/[\s,]+/))].sort().join()
    if (!logged || flat(logged) === flat(actual) || error.values[name]![0] === JSON.stringify(fields[name])) continue
    return `the log has ${name} ${show(logged.length > 1 ? logged : logged[0])}, and this token's is ${show(fields[name])}`
  }
  return undefined
}

function impossibleFailure(error: LoggedError, claims: JsonObject): string | undefined {
  const now = statedNow(error, claims)
  if (error.row.check === 'expired') {
    const exp = claimMs(claims, 'exp')
    if (claims.exp === undefined) return 'the log says that it expired, and this token has no exp'
    if (now !== undefined && exp !== undefined && exp >= now + 1000)
      return `at the server's time, ${utc(now)}, this token had not expired`
  }
  if (error.row.check === 'early') {
    const start = Math.max(claimMs(claims, 'nbf') ?? -Infinity, claimMs(claims, 'iat') ?? -Infinity)
    if (claims.nbf === undefined && claims.iat === undefined)
      return 'the log says that it came too early, and this token has no nbf or iat'
    if (now !== undefined && start < now) return `at the server's time, ${utc(now)}, this token was already valid`
  }
  return undefined
}

/** Why an error cannot be about this token, if it cannot. */
export function disagreement(error: LoggedError, { header, claims }: DecodedToken): string | undefined {
  if (!claims) return undefined
  return (
    differentTime(error, claims) ??
    differentValue(error, header, HEADER_FIELDS) ??
    differentValue(error, claims, CLAIMS) ??
    impossibleFailure(error, claims)
  )
}
