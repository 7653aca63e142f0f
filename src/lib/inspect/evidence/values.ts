// The values and times that an error of unknown wording states.
import { either, sequence } from '../../text/regexp.ts'
import { readLoggedTime, TIME } from './logged-time.ts'
import { isOnlyVocabulary, wordsOf } from './words.ts'

type Values = Record<string, string[]>

const LIST = String.raw`\[[^\]]{0,600}\]`
const QUOTED = String.raw`"[^"]{0,600}"|'[^']{0,600}'|` + '`[^`]{0,600}`'
const WORD = String.raw`[^\s"',;()[\]{}]{1,300}`
const NEXT_CLAUSE = '(?:got|but|received|actual|found|must|should|expected|want|wanted)\\b'
/** `["a", "b"]`, `'a'`, `a` or `a, b`. */
const VALUE = String.raw`(${LIST}|${QUOTED}|${WORD}(?:(?:, ?| or )(?!${NEXT_CLAUSE})${WORD})*)`
const FILLER = 'one|any|of|the|an?|to|be|is|was|value|claim|list|aud|audiences?|iss|issuers?|azp|alg|algorithms?'

const valueAfter = (markers: string) =>
  new RegExp(String.raw`\b(?:${markers})(?:[ _]?(?:${FILLER})\b)*(?: ?[:=] ?| )\(?${VALUE}`, 'gi')

/** `Expected one of: a, b` */
const EXPECTED = valueAfter('expect(?:ed|s|ing)|wanted|want|must be|should be|not included in|in the allowed|one of')
/** `but got "a"` */
const ACTUAL = valueAfter('got|received|but was|actual|has value|not allowed(?=:)|rejected(?=: \\[)')
/** `The audience 'a' is invalid` */
const NAMED = new RegExp(`(?<!expected )(?:audience|issuer|claim|value|token) (${LIST}|${QUOTED}) (?:is|does)`, 'gi')
/** `a does not match b` */
const UNMATCHED = valueAfter("(?:does not|doesn't|did not) (?:match|equal)")
/** jsonwebtoken's values may have spaces, and run to the end of the message. */
const TO_THE_END = /invalid\. expected: ((?:(?! +at | [{(|])[^"'`])+)/
const ANY_VALUE = new RegExp(String.raw`(?<!\w)(\[[^\]\s]+\]|"\w[^\s"]*"(?! ?:)|'[^\s']+'|https?://${WORD})`, 'g')
/** `"["a","b"]"`, as Clerk prints a list. */
const LIST_IN_QUOTES = new RegExp(`"(${LIST})"`, 'g')
const ALGORITHM = /[HREP]S\d{3}|Ed(?:DSA|\d)|none/i
const KID = new RegExp(String.raw`(?:\bkid|key id|that matches)[ :=]+(${QUOTED})`, 'gi')

function firstValue(pattern: RegExp, message: string): string | undefined {
  for (const [whole, text = ''] of message.matchAll(pattern)) {
    if (/^["'`[]/.test(text)) return text.replace(/^`(.*)`$/, '"$1"')
    const bare = text.replace(/[.:]+$/, '')
    // `does not match the requested issuer` goes on in words, and names no value.
    const isProse = isOnlyVocabulary(wordsOf(bare)) || /\bthe (?:one )?\w+$/.test(whole)
    if (/[^a-z]/i.test(bare) || !isProse) return bare
  }
  return undefined
}

const SETTINGS: Record<string, string> = { aud: 'audience', iss: 'issuer', azp: 'authorizedParties', alg: 'algorithms' }

/** The name under which an error's values hold what the server expects of a claim. */
export const settingFor = (claim: string) => (Object.hasOwn(SETTINGS, claim) ? SETTINGS[claim]! : 'wanted')

/** The name under which they hold every value that the error quotes, be it the token's or the server's. */
export const eitherOf = (claim: string) => `${claim} or ${settingFor(claim)}`

function quotedValues(message: string, claim: string): string[] {
  const values = [...message.matchAll(ANY_VALUE)].map(([, text = '']) => text.replace(/\.$/, ''))
  return values.filter((text) => text.slice(1, -1) !== claim)
}

/** What the server expected of a claim or of `alg`, and what it got. */
export function statedValues(logged: string, claim: string): Values {
  const message = logged.replace(LIST_IN_QUOTES, '$1')
  const named = TO_THE_END.exec(message)?.[1]?.trim() ?? firstValue(EXPECTED, message) ?? firstValue(UNMATCHED, message)
  const expected = claim === 'alg' && !ALGORITHM.test(named ?? '') ? undefined : named
  const actual = firstValue(ACTUAL, message) ?? firstValue(NAMED, message)
  const isOwnName = actual?.slice(1, -1) === claim
  const quoted = quotedValues(message, claim)
  return {
    ...(quoted.length > 1 && { [eitherOf(claim)]: quoted }),
    ...(expected && { [settingFor(claim)]: [expected] }),
    ...(actual && !isOwnName && Object.hasOwn(SETTINGS, claim) && { [claim]: [actual] }),
  }
}

export function statedKid(message: string): Values {
  const kid = firstValue(KID, message)
  return kid ? { kid: [kid] } : {}
}

const EVERY_TIME = new RegExp(String.raw`(?<![\w.])(?:${TIME.source})`, 'g')
/** What may stand between a label and its time: `: '`, or jose4j's `=NumericDate{`. */
const BEFORE_TIME = /\W{0,4}(?:NumericDate\{)?$/
/** `Current date: `, `now is ` or `, time: ` */
const CLOCK_LABEL = sequence([either(/(?:current|now|evaluation)[\w ]{0,12}/, /, time(?=: )/), BEFORE_TIME], 'i')
/** `expired at ` or `exp=` */
const CLAIM_LABEL = sequence(
  [either(/at|on|since|before|until|to|from/, /exp|nbf|iat|expiry|expiration|date|time:/), BEFORE_TIME],
  'i',
)
/** `1500 < 1600`, or `1500/0 vs. 1600` */
const COMPARISON = /(\d{10}(?:\.\d+)?)(?:\/\d+)? (?:[<>]=?|vs\.?) (\d{10}(?:\.\d+)?)/

/** The time of the claim, and the server's clock. A log line's own time has no label, and so is left out. */
export function statedTimes(message: string, claim: string): Values {
  const compared = COMPARISON.exec(message)?.slice(1)
  if (compared) {
    const [earlier = '', later = ''] = compared.sort((a, b) => Number(a) - Number(b))
    return claim === 'exp' ? { exp: [earlier], now: [later] } : { [claim]: [later], now: [earlier] }
  }
  const values: Values = {}
  for (const { 0: time, index } of message.matchAll(EVERY_TIME)) {
    if (readLoggedTime(time).readings.every(Number.isNaN)) continue
    const before = message.slice(Math.max(0, index - 40), index)
    if (CLOCK_LABEL.test(before)) values.now ??= [time]
    else if (CLAIM_LABEL.test(before) && !/(?:created|logged|updated)_?at\W+$/i.test(before)) values[claim] ??= [time]
  }
  return values
}
