import { readPublishableKey } from '../clerk/keys.ts'
import { isPageLoad } from '../clerk/request/marks.ts'
import type { Finding } from '../finding.ts'
import type { Keyring } from '../jwt/keys/types.ts'
import { memo } from '../memo.ts'
import { loadErrorReader } from './evidence.ts'
import { opaqueValue } from './evidence/opaque-value.ts'
import type { Incident, IncidentPart } from './incident.ts'
import { openPart, type PartOpening } from './open-part.ts'
import type { Opening } from './open-token.ts'
import type { PastePart } from './paste/collector.ts'
import { recordOf } from './paste/har.ts'
import { readPaste as searchPaste, type Paste } from './paste/read.ts'
import { describeSettings, settingsFiller } from './settings/apply.ts'
import { readDecodedClaims } from './settings/decoded-claims.ts'
import { tryKeysIn } from './settings/pasted-keys.ts'
import { readSettings, type PastedSettings } from './settings/read.ts'
import { tellStory, type Step, type Story } from './story/tell.ts'
import type { Judging } from './types.ts'

const BATCH_SIZE = 100

/** A publishable key in the paste counts like one among the keys. */
function withPastedInstances(keyring: Keyring, { tokens }: Paste): Keyring {
  const pasted = tokens.flatMap(({ token }) => (token.startsWith('pk_') && readPublishableKey(token)) || [])
  return pasted.length > 0 ? { ...keyring, instances: [...keyring.instances, ...pasted] } : keyring
}

function stepOf(exchange: PastePart, { request, tokens }: IncidentPart, judging: Judging): Step[] {
  if (!request) return []
  const judged = tokens.map(({ opened, report }) => ({
    token: opened.token,
    report: report(judging),
    isSent: !opened.found.isReceived,
  }))
  return [{ exchange, report: request.report(judging), tokens: judged }]
}

/** Where a paste has no token, the claims that someone decoded stand in for it. */
function withDecodedClaims(paste: Paste): Paste {
  const [part, ...others] = paste.parts
  const hasToken = paste.tokens.some(({ token }) => !token.startsWith('pk_'))
  const decoded = part?.log && !hasToken && !paste.isBrowserLog ? readDecodedClaims(part.log) : undefined
  if (!part || !decoded) return paste
  const findings = paste.findings.filter(({ code }) => code !== 'token-not-found')
  const found = { ...decoded, request: recordOf(part) }
  return { ...paste, parts: [{ ...part, tokens: [found] }, ...others], tokens: [found, ...paste.tokens], findings }
}

export const readPaste: typeof searchPaste = (input, onProgress) => withDecodedClaims(searchPaste(input, onProgress))

function settingsIn({ parts, isBrowserLog }: Paste, { readErrors }: PartOpening): PastedSettings | undefined {
  if (isBrowserLog) return undefined
  const settings = readSettings(parts.map(({ log }) => log).join('\n'), (line) => readErrors(line).length > 0)
  return Object.keys(settings).length > 0 ? settings : undefined
}

/** A key that was typed wins over one in the paste. */
async function pastedKeyFindings(paste: Paste, [part]: IncidentPart[], { keys }: Keyring): Promise<Finding[]> {
  const only = paste.tokens.length === 1 && !paste.isBrowserLog ? part?.tokens[0] : undefined
  return only && keys.length === 0 ? tryKeysIn(paste.parts[0]?.log ?? '', only.opened) : []
}

/** `known` holds the parts that were opened before with these keys, and gets the new ones. */
export async function openPaste(
  paste: Paste,
  { keyring, profile }: Opening,
  onProgress?: (done: number, total: number) => void,
  known = new WeakMap<PastePart, IncidentPart>(),
): Promise<Incident> {
  let done = 0
  const opening: PartOpening = {
    keyring: withPastedInstances(keyring, paste),
    profile,
    readErrors: await loadErrorReader(),
    isForOwnBackend: ({ request }) => !paste.isBrowserLog || (request !== undefined && isPageLoad(request)),
    onTokens(count) {
      const isNewBatch = Math.floor((done + count) / BATCH_SIZE) > Math.floor(done / BATCH_SIZE)
      done += count
      if (isNewBatch && done < paste.tokens.length) onProgress?.(done, paste.tokens.length)
    },
  }
  const fresh = paste.parts.filter((part) => !known.has(part))
  for (let start = 0; start < fresh.length; start += BATCH_SIZE) {
    await Promise.all(
      fresh.slice(start, start + BATCH_SIZE).map(async (part) => known.set(part, await openPart(part, opening))),
    )
  }
  const parts = paste.parts.map((part) => known.get(part)!)
  const settings = settingsIn(paste, opening)
  const isExplained = parts.some((part) => part.request || part.hasErrors || (settings && part.tokens.length > 0))
  const findings = paste.findings.filter((finding) => !isExplained || finding !== paste.unlessExplained)
  if (paste.tokens.length === 0 && parts[0]?.hasErrors) findings.push(...opaqueValue(paste.parts[0]?.log))
  if (settings) findings.push(describeSettings(settings))
  findings.push(...(await pastedKeyFindings(paste, parts, keyring)))
  const latestStory = memo<Story | undefined>()
  const story = (judging: Judging) =>
    latestStory([judging.expected, judging.nowMs, judging.isPinned], () =>
      tellStory(parts.flatMap((part, i) => stepOf(paste.parts[i]!, part, judging))),
    )
  return {
    parts,
    findings,
    unrelatedRequests: paste.unrelatedRequests,
    withPastedSettings: settings && settingsFiller(settings),
    story: parts.filter(({ request }) => request).length > 1 ? story : undefined,
  }
}
