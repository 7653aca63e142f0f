import { answerRequest } from '../../clerk/request/answer.ts'
import { suffixAt } from '../../clerk/request/cookies.ts'
import { hasClerkMarks } from '../../clerk/request/marks.ts'
import { readClerkRequest } from '../../clerk/request/read.ts'
import { recordedAnswer } from '../../clerk/request/recorded.ts'
import type { Answer } from '../../clerk/request/types.ts'
import { rulesOf } from '../../clerk/sdks/rules.ts'
import type { ShownSdk } from '../../clerk/sdks/sdks.ts'
import { describePlace } from '../../http/credentials.ts'
import type { HttpRequest } from '../../http/exchange.ts'
import type { FoundToken } from '../../jwt/types.ts'
import type { PartOpening } from '../open-part.ts'
import { open, type OpenedToken } from '../open-token.ts'
import type { PastePart } from '../paste/collector.ts'
import { judge } from '../token-report.ts'
import type { BackendSettings } from '../types.ts'
import type { SentToken } from './sent.ts'

export type ClerkAnswerer = (settings: BackendSettings, nowMs: number) => Answer

/** Has a Clerk token judged by the rules of the SDK that the paste shows. */
export function forSdk(opened: OpenedToken, sdk: ShownSdk | undefined): OpenedToken {
  if (!sdk || opened.classification.profile !== 'clerk') return opened
  return { ...opened, classification: { ...opened.classification, rules: rulesOf(sdk) } }
}

export function isClerksBusiness(part: PastePart, tokens: OpenedToken[], opening: PartOpening): boolean {
  const { profile = 'auto', keyring } = opening
  if (profile !== 'auto' && profile !== 'clerk') return false
  const profiles = tokens.map(({ classification }) => classification.profile)
  if (profiles.includes('tinybird') || part.request?.url.includes('/v0/pipes/')) return false
  if (profiles.includes('clerk') || hasClerkMarks(part) || part.isOnClerkHost) return true
  return (keyring.instances.length > 0 || profile === 'clerk') && opening.isForOwnBackend(part)
}

/** A session token in a URL parameter or a header of the app's own. */
function misplacedIn(sent: SentToken[]) {
  for (const { opened, places } of sent) {
    const place = places.find(({ kind, name }) => (kind === 'url' || kind === 'header') && !name.startsWith('__'))
    if (place && opened.classification.recognition.kind === 'session_token')
      return { token: opened.found.token, place: describePlace(place) }
  }
  return undefined
}

/** Without its request, so that the verdict is the token's alone. */
function byItself(token: string, isBearer: boolean): FoundToken {
  if (!isBearer) return { token, source: 'cookie', cleaned: [] }
  return { token, source: '', cleaned: [], credentials: { authorization: token, cookies: [] } }
}

interface ClerkPart extends PastePart {
  request: HttpRequest
}

/** Reads the request as Clerk does, and verifies what Clerk would take for its tokens. */
export async function clerkAnswerer(
  { request: http, response }: ClerkPart,
  { tokens, sent, sdk }: { tokens: OpenedToken[]; sent: SentToken[]; sdk?: ShownSdk },
  { keyring }: PartOpening,
): Promise<ClerkAnswerer> {
  const texts = tokens.map(({ found }) => found.token)
  function wholeToken(value: string): string {
    if (value.length <= 20 || texts.includes(value)) return value
    return texts.find((text) => text.startsWith(value)) ?? value
  }
  const recorded = response && recordedAnswer(response)
  const request = await readClerkRequest(http, keyring.instances, wholeToken, recorded?.reason)
  const verified = new Map<string, OpenedToken>()
  for (const token of request.tokens) {
    const known = tokens.find(
      ({ found, classification }) => found.token === token && classification.profile === 'clerk',
    )
    const found = byItself(token, token === request.bearer)
    verified.set(token, known ? { ...known, found } : forSdk(await open(found, { keyring, profile: 'clerk' }), sdk))
  }
  const misplaced = misplacedIn(sent)
  return (settings, nowMs) =>
    answerRequest({
      ...request,
      settings,
      sdk,
      recorded,
      misplaced,
      suffix: suffixAt(request.cookies, nowMs, settings),
      judge: (token, changes) => judge(verified.get(token)!, { ...settings, ...changes }, nowMs),
    })
}
