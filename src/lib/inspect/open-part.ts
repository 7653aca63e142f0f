import { sdkShownBy } from '../clerk/sdks/sdks.ts'
import type { Finding } from '../finding.ts'
import type { DecodedToken, FoundToken, LoggedFailure } from '../jwt/types.ts'
import { memo } from '../memo.ts'
import { serverTimeFor, weighErrors, type LoggedError } from './evidence.ts'
import { disagreement } from './evidence/disagreement.ts'
import { stated } from './evidence/stated.ts'
import type { IncidentPart, IncidentToken } from './incident.ts'
import { linked, openWithContents, type OpenedToken, type Opening } from './open-token.ts'
import type { PastePart } from './paste/collector.ts'
import { carrierReader } from './request/carrier.ts'
import { checkWithoutRequest } from './request/checks.ts'
import { forSdk } from './request/clerk.ts'
import { openRequest } from './request/open.ts'
import { clockFindings, responseTimeOf } from './request/response-date.ts'
import { withBystanders } from './request/sent.ts'
import { judge } from './token-report.ts'
import type { BackendSettings, Judging, TokenReport } from './types.ts'

const BATCH_SIZE = 100
/** An error text is compared with this many of the tokens around it. */
const MAX_WEIGHED = 200

export interface PartOpening extends Opening {
  readErrors(text: string): LoggedError[]
  /** Whether a publishable key alone makes a request Clerk's business. In a HAR, most requests go elsewhere. */
  isForOwnBackend(part: PastePart): boolean
  onTokens?(count: number): void
}

async function openTokens(tokens: FoundToken[], opening: PartOpening): Promise<OpenedToken[]> {
  const opened: OpenedToken[] = []
  for (let start = 0; start < tokens.length; start += BATCH_SIZE) {
    const batch = await Promise.all(
      tokens.slice(start, start + BATCH_SIZE).map((each) => openWithContents(each, opening)),
    )
    opened.push(...batch.flat())
    opening.onTokens?.(batch.length)
  }
  return opened
}

function toFailure(error: LoggedError): LoggedFailure {
  const { source, text, row, values } = error
  const check = values.claim?.includes('aud') ? 'aud' : row.check
  return { source, text, check, audience: stated(error, 'audience'), issuer: stated(error, 'issuer') }
}

/** Tells each token of the errors that can be about it. The last of each wording stands for the rest. */
function withErrors(opened: OpenedToken[], errors: LoggedError[]): OpenedToken[] {
  if (errors.length === 0) return opened
  const latest = [...new Map(errors.map((error) => [error.row, error])).values()]
  return opened.map((each) => {
    const logged = latest.filter((error) => !disagreement(error, each.token)).map(toFailure)
    return { ...each, found: { ...each.found, logged } }
  })
}

/** A token that only travels along is held to the clock, but to none of the user's issuers, audiences or types. */
const expectationsFor = ({ isBystander }: FoundToken, expected: BackendSettings): BackendSettings =>
  isBystander ? { clockSkewInMs: expected.clockSkewInMs } : expected

export async function openPart(part: PastePart, opening: PartOpening): Promise<IncidentPart> {
  const errors = part.log ? opening.readErrors(part.log) : []
  const plain = await linked(await openTokens(part.tokens, opening), part.request)
  const sdk = sdkShownBy(part.log ?? '', part.response)
  const opened = withErrors(withBystanders(plain), errors).map((each) => forSdk(each, sdk))
  const statedTime = (token?: DecodedToken) => serverTimeFor(errors, token) ?? responseTimeOf(part)
  const request = await openRequest(part, { opened, sdk, errors, statedTime, judged: () => tokens }, opening)
  const carrierFindings = await carrierReader(opened, sdk, opening)
  const transport = part.request ? [] : checkWithoutRequest(opened, part.log ?? '')

  const tokens = opened.map((each): IncidentToken => {
    const at = statedTime(each.token) ?? each.found.request?.at
    const latest = memo<TokenReport>()
    function report(judging: Judging) {
      const { expected, isPinned } = judging
      const nowMs = (isPinned ? undefined : at) ?? judging.nowMs
      return latest([expected, nowMs, isPinned], () => {
        const carried = carrierFindings(each, { ...judging, nowMs }, request?.answer(judging))
        return judge(each, expectationsFor(each.found, expected), nowMs, carried, isPinned)
      })
    }
    return { opened: each, at, report }
  })

  function findings(judging: Judging): Finding[] {
    const clock = clockFindings(part, judging, tokens)
    if (errors.length === 0) return [...clock, ...transport]
    const judged = tokens
      .slice(0, MAX_WEIGHED)
      .map((each) => ({ token: each.opened.token, report: each.report(judging) }))
    const weighed = weighErrors(errors, judged, judging.expected, judging.isPinned ? undefined : judging.nowMs)
    // The response shows what a log alone leaves open.
    const isMeasured = clock.some(({ severity }) => severity === 'warning')
    return [...clock, ...transport, ...weighed.filter(({ code }) => !isMeasured || code !== 'server-clock')]
  }
  return { tokens, request, hasErrors: errors.length > 0, findings }
}
