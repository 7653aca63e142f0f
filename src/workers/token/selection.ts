import { diagnose } from '../../lib/inspect/diagnosis/diagnose.ts'
import type { Diagnosis } from '../../lib/inspect/diagnosis/types.ts'
import { explain } from '../../lib/inspect/explain.ts'
import type { IncidentToken } from '../../lib/inspect/incident.ts'
import type { Story } from '../../lib/inspect/story/types.ts'
import type { Judging } from '../../lib/inspect/types.ts'
import { describeType } from '../../lib/jwt/keys/choose.ts'
import { memo } from '../../lib/memo.ts'
import { claimRows } from './claim-rows.ts'
import { isOfRequests, judgingOf, newestFailure, shownToken } from './entries.ts'
import type { Entry, Loaded, TokenView, TokenViewRequest } from './types.ts'

/** A longer list follows the live clock only every ten seconds. */
const LONG_LIST = 500
const MAX_ROWLESS_PARTS = 20

/** The answer for the whole paste. */
interface Overview {
  diagnosis: Diagnosis | null
  story?: Story
  /** The entry and the token that the diagnosis is about. */
  entry?: Entry
  token?: IncidentToken
  /** The entries that have a request, which the story counts. */
  requests: Entry[]
}

/** Changes whenever the clock could change an answer. */
function momentOf({ entries }: Loaded, { nowMs, isPinned }: TokenViewRequest): number | undefined {
  if (isPinned || entries.length <= 1) return nowMs
  const followsClock = entries.some(({ tokens }) => tokens.some(({ at }) => at === undefined))
  if (!followsClock) return undefined
  return entries.length > LONG_LIST ? Math.floor(nowMs / 10_000) : nowMs
}

const overviews = memo<Overview>()

function overviewOf(
  { incident, entries, keyring }: Loaded,
  typed: TokenViewRequest,
  asked: TokenViewRequest,
): Overview {
  const diagnosis = diagnose(incident, typed, keyring.findings)
  const requests = entries.filter(({ part }) => part.request)
  const token = incident.parts.flatMap(({ tokens }) => tokens)[diagnosis?.tokenIndex ?? -1]
  const entry = token ? entries.find(({ tokens }) => tokens.includes(token)) : requests[diagnosis?.requestIndex ?? 0]
  return { diagnosis, story: incident.story?.(asked), entry, token, requests }
}

/** Whether the story explains this entry. A loop tells of every request from its first to its last. */
function isInStory({ story, requests }: Overview, entry: Entry | undefined): boolean {
  if (!story || !entry || story.severity === 'info') return false
  const index = requests.indexOf(entry)
  if (!story.loop) return story.refusals.includes(index)
  const told = [...story.requests, ...[...story.loop.round, ...story.loop.end].map(({ request }) => request)]
  return Math.min(...told) <= index && index <= Math.max(...told)
}

/** The loop with its arrows pointing at rows of the list. */
function loopOf({ story, requests }: Overview, { entries, first }: Loaded): TokenView['loop'] {
  if (!story?.loop) return undefined
  const { round, end } = story.loop
  const atRows = (arrows: typeof round) =>
    arrows.map((arrow) => ({ ...arrow, request: first + entries.indexOf(requests[arrow.request]!) }))
  return { ...story.loop, round: atRows(round), end: atRows(end) }
}

/** What error texts and responses say about the entry, or about no request at all. */
function evidenceOf({ incident }: Loaded, entry: Entry | undefined, { story }: Overview, asked: TokenViewRequest) {
  const isLive = incident.rowsBefore !== undefined
  const rowless = isLive ? [] : incident.parts.filter(({ request, tokens }) => !request && tokens.length === 0)
  const parts = [...(entry ? [entry.part] : []), ...rowless.slice(0, MAX_ROWLESS_PARTS)]
  return [...(story ? [story] : []), ...parts.flatMap((part) => part.findings(asked))]
}

/** Names the time that the paste gives a token. Undefined where it follows the clock. */
function statedTimeOf({ at, opened }: IncidentToken): string | undefined {
  if (at === undefined) return undefined
  return at === opened.found.request?.at ? "the request's time" : "your server's time"
}

function tokenFacts(token: IncidentToken, judging: Judging, diagnosis: Diagnosis | undefined) {
  const report = token.report(judging)
  const explanation = explain(report)
  const { key } = token.opened.signature
  const statedTime = judging.isPinned ? undefined : statedTimeOf(token)
  return {
    report,
    explanation,
    ...claimRows(report, explanation, diagnosis, judging.isPinned ? 'the time you set' : statedTime),
    statedTime,
    verifiedBy: key && (key.jwk.kty === 'oct' ? 'Secret' : describeType(key)),
  }
}

/** `typed` has the form's settings. The paste's own fill in what the form leaves open. */
export async function viewOf(loaded: Loaded, typed: TokenViewRequest): Promise<TokenView> {
  const { incident, entries, first, keyring } = loaded
  const asked = { ...typed, ...incident.withPastedSettings?.(typed) }
  const isLive = incident.rowsBefore !== undefined
  const moment = momentOf(loaded, asked)
  const overview = overviews([loaded, typed.expected, moment, typed.isPinned], () => overviewOf(loaded, typed, asked))

  const chosen = entries[(asked.selected ?? -1) - first]
  const entry = chosen ?? (isLive ? newestFailure(entries, asked) : overview.entry) ?? entries[0]
  const selected = first + (entry ? entries.indexOf(entry) : 0)
  const chosenToken = entry?.tokens[asked.chosenToken ?? -1]
  const token = chosenToken ?? (entry && shownToken(entry, asked))
  const judging = judgingOf(token, asked)

  // The whole paste's answer stays for as long as the selected row is one that it is about.
  const isStopped = judging !== asked
  const isTold = !isStopped && isInStory(overview, entry)
  const isLeading = !isStopped && !isLive && entry === overview.entry && token === overview.token
  const focus = entry && { part: entry.part, token: isOfRequests(incident.parts, isLive) ? chosenToken : token }
  const diagnoseRow = () => diagnose(incident, judgingOf(token, typed), keyring.findings, focus)
  const diagnosis = (isTold || isLeading ? overview.diagnosis : diagnoseRow()) ?? undefined
  const isAboutToken = !isTold || token === overview.token

  const lists = entries.length > 1 || isLive ? await import('./list.ts') : undefined
  const compared = asked.compared === undefined ? undefined : [selected, asked.compared]
  return {
    diagnosis,
    loop: isTold ? loopOf(overview, loaded) : undefined,
    list: lists?.listOf(loaded, asked, selected, moment),
    comparison: compared && (await lists?.compareRows(loaded, compared, asked)),
    selected,
    sources: entry?.tokens.map(({ opened }) => opened.found.source) ?? [],
    chosenToken: token ? entry!.tokens.indexOf(token) : 0,
    request: entry?.part.request?.report(judging),
    ...(token && tokenFacts(token, judging, isAboutToken ? diagnosis : undefined)),
    expected: asked.expected,
    keyCount: keyring.keys.length,
    hasSecret: keyring.keys.some(({ secret }) => secret),
    evidence: evidenceOf(loaded, entry, overview, asked),
    findings: incident.findings,
    keyFindings: keyring.findings,
  }
}
