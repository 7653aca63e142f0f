import type { Finding } from '../finding.ts'
import type { SecretEncoding } from '../jwt/keys/types.ts'
import { memo } from '../memo.ts'
import { diagnose } from './diagnosis/diagnose.ts'
import type { Diagnosis } from './diagnosis/types.ts'
import type { Incident } from './incident.ts'
import { readKeyring } from './keys.ts'
import { linked, openWithContents, type OpenedToken, type Opening } from './open-token.ts'
import { readBareToken, type BareToken } from './paste/bare.ts'
import { judge } from './token-report.ts'
import type { BackendSettings, Judging, RequestReport, TokenReport } from './types.ts'

export interface InspectOptions extends BackendSettings {
  /** Key text in any form that the Key box takes. */
  keys?: string | string[]
  /** How typed secrets are read. Default `text`. */
  secretEncoding?: SecretEncoding
  /** Default: the present. Where the paste states a request's time or the server's clock, that counts instead. */
  now?: Date
}

export interface Inspection {
  /** The one answer for the whole paste. Null if there is nothing to diagnose. */
  diagnosis: Diagnosis | null
  tokens: TokenReport[]
  /** One for each whole request that has a credential or is Clerk's business. */
  requests: RequestReport[]
  /** About the paste, its error texts or the keys. */
  findings: Finding[]
}

type OnProgress = (label: string, done: number, total: number) => void

const MAX_BARE_LENGTH = 1_000_000
const MAX_PART_FINDINGS = 200

function latestReport(opened: OpenedToken) {
  const latest = memo<TokenReport>()
  return ({ expected, nowMs, isPinned }: Judging) =>
    latest([expected, nowMs, isPinned], () => judge(opened, expected, nowMs, [], isPinned))
}

async function openBareToken({ found, findings }: BareToken, opening: Opening): Promise<Incident> {
  const all = await linked(await openWithContents(found, opening))
  const tokens = all.map((opened) => ({ opened, report: latestReport(opened) }))
  return { parts: [{ tokens, findings: () => [] }], findings }
}

export type IncidentOpener = (opening: Opening) => Promise<Incident>

/** Searches the input once. The result checks its signatures, with any keys. The code for all but a bare token loads on first need. */
export async function readInput(input: string | Uint8Array, onProgress?: OnProgress): Promise<IncidentOpener> {
  const text = typeof input === 'string' && input.length <= MAX_BARE_LENGTH ? input.trim() : undefined
  if (text === '') return async () => ({ parts: [], findings: [] })
  const bare = text && readBareToken(text)
  if (bare) return (opening) => openBareToken(bare, opening)
  const { readPaste, openPaste } = await import('./open-paste.ts')
  const paste = readPaste(input, (done, total) => onProgress?.('Searching requests', done, total))
  return (opening) => openPaste(paste, opening, (done, total) => onProgress?.('Checking signatures', done, total))
}

function reportOn({ parts, findings, story }: Incident, judging: Judging): Inspection {
  const inspection: Inspection = { diagnosis: null, tokens: [], requests: [], findings: [] }
  // A HAR may log one error, or show one clock, a thousand times.
  const distinct = new Map<string, Finding>()
  for (const part of parts) {
    for (const token of part.tokens) inspection.tokens.push(token.report(judging))
    if (part.request?.isReported) inspection.requests.push(part.request.report(judging))
    if (distinct.size >= MAX_PART_FINDINGS) continue
    const ofUnlisted = part.request?.isReported === false ? part.request.report(judging).findings : []
    for (const finding of [...ofUnlisted, ...part.findings(judging)])
      distinct.set(finding.code === 'response-date' ? finding.code : finding.message, finding)
  }
  const told = story?.(judging)
  inspection.findings = [...(told ? [told] : []), ...distinct.values(), ...findings]
  return inspection
}

/** The diagnosis counts every request, as the app lists them. This is the place among those that are reported. */
function reportedIndex({ parts }: Incident, index: number): number | undefined {
  const requests = parts.flatMap(({ request }) => request ?? [])
  return requests[index]?.isReported
    ? requests.slice(0, index).filter(({ isReported }) => isReported).length
    : undefined
}

export async function inspectInput(
  input: string | Uint8Array,
  options: InspectOptions,
  isPinned: boolean,
): Promise<Inspection> {
  const nowMs = options.now?.getTime() ?? Date.now()
  if (Number.isNaN(nowMs)) throw new RangeError('options.now is an invalid date')
  const keyring = await readKeyring(options.keys, options.secretEncoding)
  const openIncident = await readInput(input)
  const incident = await openIncident({ keyring, profile: options.profile })
  const judging = { expected: options, nowMs, isPinned }
  const inspection = reportOn(incident, judging)
  const diagnosis = diagnose(incident, judging, keyring.findings)
  if (diagnosis?.requestIndex !== undefined) diagnosis.requestIndex = reportedIndex(incident, diagnosis.requestIndex)
  inspection.diagnosis = diagnosis
  inspection.findings.push(...keyring.findings)
  return inspection
}

/** Finds every token, request and error text in the text, and judges them. Makes no request, so it cannot know of revocation. */
export const inspect = (text: string, options: InspectOptions = {}): Promise<Inspection> =>
  inspectInput(text, options, false)
