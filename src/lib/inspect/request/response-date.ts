import { info, warning, type Compared, type Finding } from '../../finding.ts'
import { clockOffsetOf, serverTimeOf } from '../../http/clock.ts'
import type { Exchange } from '../../http/exchange.ts'
import type { JsonObject } from '../../text/json.ts'
import { DAY_MS, duration, fromUnixSeconds, timeOfDay, utc } from '../../text/time.ts'
import type { IncidentToken } from '../incident.ts'
import type { Judging, TokenReport } from '../types.ts'

/** The response's Date, where it tells more than the request's own time does. */
export const responseTimeOf = (exchange: Exchange) =>
  clockOffsetOf(exchange) === 0 ? undefined : serverTimeOf(exchange)

/** Whether a token is within its lifetime at this moment, give or take the skew. */
export function isInDate({ nbf, exp }: JsonObject = {}, { clockSkewInMs }: TokenReport, ms: number): boolean {
  const from = (fromUnixSeconds(nbf) ?? -Infinity) - clockSkewInMs
  const until = (fromUnixSeconds(exp) ?? Infinity) + clockSkewInMs
  return ms >= from && ms < until
}

/** The claims that a clock which is off by this much makes fail. */
export const claimsFailedBy = (offsetMs: number) => (offsetMs > 0 ? ['exp'] : ['nbf', 'iat'])

export function compareClocks(
  actualLabel: string,
  actualMs: number,
  expectedLabel: string,
  expectedMs: number,
): Compared {
  const isSameDay = Math.floor(actualMs / DAY_MS) === Math.floor(expectedMs / DAY_MS)
  const format = isSameDay ? timeOfDay : utc
  return { actual: format(actualMs), actualLabel, expected: format(expectedMs), expectedLabel }
}

/** What the Date header says of the server's clock. */
export function clockFindings(exchange: Exchange, judging: Judging, tokens: IncidentToken[]): Finding[] {
  const date = responseTimeOf(exchange)
  if (date === undefined) return []
  const offset = clockOffsetOf(exchange)
  const judged = judging.isPinned ? '' : ' Tokens are checked as of that time.'
  if (offset === undefined)
    return judging.isPinned ? [] : [info('response-date', `The response's Date header is ${utc(date)}.${judged}`)]

  const headline = `The server's clock is ${duration(offset)} ${offset > 0 ? 'ahead of' : 'behind'} the browser's.`
  const failsForIt = ({ opened, report }: IncidentToken) => {
    const isGoodAt = (ms: number) => isInDate(opened.token.claims, report(judging), ms)
    return !opened.found.isReceived && isGoodAt(date - offset) && !isGoodAt(date)
  }
  const claims = claimsFailedBy(offset)
  const fix = 'Sync the clock that is wrong (NTP). If the server runs in Docker or WSL, restart the VM.'
  return [
    {
      ...warning('response-date', `${headline} Its Date header is ${utc(date)}.${judged}`, fix),
      headline,
      about: claims[0],
      explains: !judging.isPinned && tokens.some(failsForIt) ? claims : [],
      compared: compareClocks('Your server', date, 'The browser', date - offset),
    },
  ]
}
