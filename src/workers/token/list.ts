import type { IncidentToken } from '../../lib/inspect/incident.ts'
import type { OpenedToken } from '../../lib/inspect/open-token.ts'
import type { RequestReport, TokenReport } from '../../lib/inspect/types.ts'
import { memo } from '../../lib/memo.ts'
import { textOf } from '../../lib/text/json.ts'
import { utc } from '../../lib/text/time.ts'
import { shorten } from '../../lib/text/wording.ts'
import { isOfRequests, judgingOf, shownToken } from './entries.ts'
import type { Entry, ListRow, ListView, Loaded, TokenView, TokenViewRequest } from './types.ts'

const REQUEST_MARKS = { ok: 'good', warning: 'warn', error: 'bad', unknown: 'skipped' } as const
const TOKEN_MARKS = { accepted: 'good', rejected: 'bad', unverified: 'skipped' } as const

type Row = Omit<ListRow, 'index' | 'hasToken'>

export function subjectOf({ token: { claims = {} } }: OpenedToken): string {
  return shorten(textOf(claims.sub) ?? textOf(claims.name) ?? textOf(claims.issuer) ?? '', 80)
}

function requestRow({ method, url, at, status, summary }: RequestReport): Row {
  const address = url.replace(/\?.*/s, '')
  return {
    mark: REQUEST_MARKS[summary.mark],
    name: `${method} ${address.replace(/^\w+:\/\/[^/]*/, '') || '/'}`,
    detail: at === undefined ? address : `${address}, ${utc(at)}`,
    status,
    summary: summary.text,
  }
}

function tokenRow({ verdict, reason, source, label }: TokenReport, { opened }: IncidentToken): Row {
  const name = [source, subjectOf(opened)].filter(Boolean).join(', ')
  return {
    mark: TOKEN_MARKS[verdict],
    name: name || label,
    detail: label,
    summary: reason?.replace(/^token-/, '').replaceAll('-', ' ') ?? verdict,
  }
}

/** The filter finds a row by more than it shows. */
function wordsOf(row: Row, request: RequestReport | undefined, reports: TokenReport[], subjects: string[]): string {
  const ofRow = [row.name, row.detail, row.status, row.summary]
  const ofRequest = [request?.clerk?.status, request?.clerk?.reason, request?.recorded?.reason]
  const ofTokens = reports.flatMap(({ source, label, kind, verdict, reason }) => [source, label, kind, verdict, reason])
  return [...ofRow, ...ofRequest, ...ofTokens, ...subjects].join(' ').toLowerCase()
}

function describe({ part, tokens }: Entry, asked: TokenViewRequest, isByRequest: boolean) {
  const reports = tokens.map((token) => token.report(judgingOf(token, asked)))
  const isRequestRow = isByRequest || tokens.length === 0
  const request = isRequestRow ? part.request?.report(asked) : undefined
  const row = request ? requestRow(request) : tokenRow(reports[0]!, tokens[0]!)
  const subjects = tokens.map(({ opened }) => subjectOf(opened))
  return { row, words: wordsOf(row, request, reports, subjects) }
}

const described = memo<{ row: ListRow; words: string }[]>()

/** `moment` changes whenever the clock could change a row. */
export function listOf(loaded: Loaded, asked: TokenViewRequest, selected: number, moment: unknown): ListView {
  const { incident, entries, first } = loaded
  const isByRequest = isOfRequests(incident.parts, incident.rowsBefore !== undefined)
  const all = described(
    [entries, asked.expected, moment, asked.isPinned, asked.stopped?.subject, asked.stopped?.at],
    () =>
      entries.map((entry, i) => {
        const { row, words } = describe(entry, asked, isByRequest)
        return { row: { ...row, index: first + i, hasToken: entry.tokens.length > 0 }, words }
      }),
  )
  const wanted = asked.filter.toLowerCase().split(/\s+/)
  const rows = all.filter(({ words }) => wanted.every((word) => words.includes(word))).map(({ row }) => row)
  const start = Math.max(0, Math.min(asked.window.start, rows.length - asked.window.size))
  return {
    total: entries.length,
    unrelated: incident.unrelatedRequests ?? 0,
    isOfRequests: isByRequest,
    matching: rows.length,
    start,
    rows: rows.slice(start, start + asked.window.size),
    selectedAt: rows.findIndex(({ index }) => index === selected),
  }
}

export async function compareRows(
  { entries, first }: Loaded,
  rows: number[],
  asked: TokenViewRequest,
): Promise<TokenView['comparison']> {
  const { compare, whyOutcomesDiffer } = await import('../../lib/inspect/compare.ts')
  const [a, b] = rows.map((index) => {
    const entry = entries[index - first]
    const token = entry && shownToken(entry, asked)
    if (!token) return undefined
    const judging = judgingOf(token, asked)
    const request = token.opened.found.isReceived ? undefined : entry.part.request?.report(judging)
    return { name: `#${index + 1}`, report: token.report(judging), request }
  })
  return a && b && { why: whyOutcomesDiffer(a, b), fields: compare(a.report, b.report) }
}
