import { isIgnored } from '../../lib/clerk/request/ignored.ts'
import type { IncidentPart, IncidentToken } from '../../lib/inspect/incident.ts'
import type { OpenedToken } from '../../lib/inspect/open-token.ts'
import type { Judging, RequestReport, TokenReport } from '../../lib/inspect/types.ts'
import { textOf } from '../../lib/text/json.ts'
import { shorten } from '../../lib/text/wording.ts'

/** What one row of the list stands for: a token, or a request that has none. */
export interface Entry {
  part: IncidentPart
  token?: IncidentToken
}

export interface TokenRow extends Partial<Pick<TokenReport, 'source' | 'label' | 'verdict' | 'reason' | 'request'>> {
  index: number
  subject: string
  /** The request's answer, in the rows that bear on it. */
  clerk?: RequestReport['clerk']
  /** The reason that the response gives. */
  recordedReason?: string
}

export const entriesOf = (parts: IncidentPart[]): Entry[] =>
  parts.flatMap((part): Entry[] => {
    const tokens = part.tokens.map((token) => ({ part, token }))
    const isSent = ({ opened }: IncidentToken) => !opened.found.isReceived
    return part.request && !part.tokens.some(isSent) ? [{ part }, ...tokens] : tokens
  })

export function subjectOf({ token: { claims = {} } }: OpenedToken): string {
  return shorten(textOf(claims.sub) ?? textOf(claims.name) ?? textOf(claims.issuer) ?? '', 80)
}

/** The report of a row's request. A token that came in the response had no part in it. */
export const requestReportOf = ({ part, token }: Partial<Entry>, judging: Judging): RequestReport | undefined =>
  token?.opened.found.isReceived ? undefined : part?.request?.report(judging)

export function rowOf({ part, token }: Entry, index: number, judging: Judging): { row: TokenRow; searchable: string } {
  const report = token?.report(judging)
  const answered = report && isIgnored(report.findings) ? undefined : requestReportOf({ part, token }, judging)
  const request =
    report?.request ??
    (answered && {
      method: answered.method,
      url: answered.url.replace(/\?.*/s, ''),
      status: answered.status,
      at: answered.at,
    })
  const { source, label, verdict, reason, kind } = report ?? {}
  const subject = token ? subjectOf(token.opened) : ''
  const clerk = answered?.clerk
  const recordedReason = answered?.recorded?.reason
  const words = [
    source,
    label,
    kind,
    subject,
    verdict,
    reason,
    request?.method,
    request?.url,
    request?.status,
    clerk?.status,
    clerk?.reason,
    recordedReason,
  ]
  return {
    row: { index, source, label, verdict, reason, subject, request, clerk, recordedReason },
    searchable: words.join(' ').toLowerCase(),
  }
}

/** The row that says most of a part: that of the token which its backend reads. */
export function leadingRow(entries: Entry[], part: IncidentPart | undefined, judging: Judging): number {
  const deciding = part?.request?.decidingToken(judging)
  const own = (fits: (token?: IncidentToken) => boolean) =>
    entries.findIndex((entry) => entry.part === part && fits(entry.token))
  const decidingRow = deciding === undefined ? -1 : own((token) => token?.opened.found.token === deciding)
  if (decidingRow !== -1) return decidingRow
  const readRow = own((token) => !token || !isIgnored(token.report(judging).findings))
  return readRow !== -1
    ? readRow
    : Math.max(
        0,
        own(() => true),
      )
}

/** The newest request that was refused or sent through a handshake, or else the newest of all. */
export function newestFailure(entries: Entry[], judging: Judging): IncidentPart | undefined {
  const hasFailed = ({ part }: Entry) => {
    const { status = 0, recorded } = part.request?.report(judging) ?? {}
    return status >= 400 || recorded?.status === 'handshake'
  }
  return (entries.findLast(hasFailed) ?? entries.at(-1))?.part
}
