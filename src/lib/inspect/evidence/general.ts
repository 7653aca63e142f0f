// Reads an error of any library from its vocabulary.
import { CAUSES } from '../../issuers/libraries/causes.ts'
import type { ErrorText, LoggedError } from '../../jwt/error-text.ts'
import { IS_HANDLED, isCodeOrProse, OTHER_SUBJECT, withoutDenials } from './harmless.ts'
import {
  AFTER_CLAIMS,
  BEFORE_CLAIMS,
  CLAIM_NAMES,
  FAILURE,
  IS_ABSENT,
  JWT_WORDS,
  TOKEN_WORDS,
  WRONG_TYPE,
  type Topic,
} from './topics.ts'
import { withoutSecrets } from './quote.ts'
import { statedKid, statedTimes, statedValues } from './values.ts'
import { isOnlyVocabulary, wordsOf } from './words.ts'

interface Reading extends Partial<Pick<Topic, 'says' | 'isDistinct'>> {
  cause: Topic['cause']
  claim?: string
}

/** The source of an error that no table knows. */
export const ANY_SERVER = 'Your server'

/** One row for each cause, so that repeats of an error can be told by their row. */
const ROWS = new Map(Object.entries(CAUSES).map(([name, cause]): [string, ErrorText] => [name, { ...cause, text: [] }]))

const TOKEN = /(?<![\w-])(?:eyJ[\w.=-]{10,}|(?=[a-z_-]{0,40}\d)[\w-]{60,}[\w.-]*)/gi
const MEMBER = 'iss|aud|sub|azp|exp|nbf|iat|jti|kid|alg|typ|nonce|scope|issuer|audience|subject'
/** `"aud":["a"]` or `aud=a`: a log that prints the token's claims says nothing against them. */
const PRINTED_CLAIM = new RegExp(
  String.raw`(?<!invalid |expected[ _])(?:["'](?:${MEMBER})["']: ?|\b(?:${MEMBER})=(?!Numeric))(?:\[[^\]]{0,300}\]|[^\s,}]+)(?=[,}]|$| \w+=)`,
  'gi',
)
/** A JSON parser quotes the bytes of a token that was decoded wrongly. */
const BINARY_JUNK = /Unexpected token.{0,30}[\ufffd\p{Cc}].*/u
const URL = /\b[a-z]{2,10}:\/\/[^\s"'\])]+/g
const PATH = /(?<=^|[\s"'(=])\/[^\s"']+/g
const JSON_NAME = /"(?!exp"|nbf")[\w@.-]{1,40}" ?:/g
/** `[http-1]`, or a logger or package such as `c.e.web.Filter` or `app.api.`, but not the class after it. */
const LOG_PREFIX = /\[[^\]]{0,80}\]|\b(?:[a-z]\w*\.)+(?:\w+ +:|(?=[A-Z]))/g
/** What is left of a JSON log line on each side of its message. */
const JSON_AROUND = /^[\s"'{]+|"(?:,.*|\}+)$/g
/** `JWT::DecodeError (` or `com.nimbusds.jose.KeyException:`. Whatever follows, a JWT library has refused. */
const LIBRARY_ERROR = /(?:jw[tsk]|jose)[\w.:\\]{0,80}(?:Exception|Error)(?:: (?!null|none|undefined|false)| \()/i
const NAME = String.raw`["'\x60]([\w:/.-]{1,80})["'\x60]`
/** `"org_id" claim`, `claim: 'org_id'`, or `missing required claim org_id`. */
const NAMED_CLAIM = new RegExp(
  String.raw`${NAME} (?:claim|among claims)|(?:claims?|missing field)[:( []+${NAME}|required claims?[: []+(?!not\b)(\w+)\W*$|\b([a-z]+_[a-z_]+) claim\b`,
  'i',
)

/** Perl's `at lib/App.pm line 3.`, or PHP's `in /app/a.php:3`. */
const SOURCE_LOCATION = / (?:at \S+ line \d+\.?|in \S+\.php(?::\d+| on line \d+))/g

/** Of a source file's name, all that matters is whether it is a JWT library's. */
const withoutLocations = (line: string) =>
  line.replace(SOURCE_LOCATION, (place) => (/jwt/i.test(place) ? ' (JWT)' : ''))

const withoutAddresses = (message: string) => message.replace(URL, ' ').replace(PATH, ' path ').replace(JSON_NAME, ' ')

function claimIn(message: string, words: string): string | undefined {
  const named = NAMED_CLAIM.exec(message)?.slice(1).find(Boolean)
  return named ?? Object.entries(CLAIM_NAMES).find(([, names]) => names.test(words))?.[0]
}

function readClaim(message: string, words: string): Reading | undefined {
  const claim = claimIn(message, words)
  if (WRONG_TYPE.test(words) && (claim || /\bclaims?\b/.test(words))) return { cause: 'claimType', claim }
  if (!claim || claim === 'kid' || claim === 'alg' || !FAILURE.test(words)) return undefined
  if (claim === 'at_hash') return { cause: 'accessTokenHash', claim }
  if (IS_ABSENT.test(words)) return { cause: 'missingClaim', claim }
  if (claim === 'aud' || claim === 'iss' || claim === 'azp') return { cause: claim, claim }
  if (claim === 'nbf' || claim === 'iat') return { cause: 'early', claim }
  return claim === 'exp' && !/\bfuture\b/.test(words) ? { cause: 'expired' } : { cause: 'claim', claim }
}

function readTopic(message: string, words: string): Reading | undefined {
  const among = (topics: Topic[]) => topics.find(({ says }) => says.test(words))
  return among(BEFORE_CLAIMS) ?? readClaim(message, words) ?? among(AFTER_CLAIMS)
}

/** A message is about a token if it names one, or else if it has no word that we don't know. */
function isAboutToken(message: string, words: string, { says, isDistinct, claim }: Reading): boolean {
  if (JWT_WORDS.test(words)) return true
  if (OTHER_SUBJECT.test(words)) return false
  if (TOKEN_WORDS.test(words)) return true
  // Any JSON can lack a field, but Rust's JWT crate wraps that error in Json(…).
  if (claim && !Object.hasOwn(CLAIM_NAMES, claim)) return message.includes('Json(')
  const plain = withoutAddresses(message).replace(LOG_PREFIX, ' ')
  const isPlain = (text: string) => isOnlyVocabulary(wordsOf(text))
  if (isPlain(plain) || isPlain(plain.replace(/(["'`])\S*\1/g, ' '))) return true
  return (
    Boolean(isDistinct) && plain.split(/: | - |["(]/).some((clause) => isPlain(clause) && says?.test(wordsOf(clause)))
  )
}

function readRefusal(message: string, words: string): Reading | undefined {
  const reading = readTopic(message, words)
  if (reading && isAboutToken(message, words, reading)) return reading
  return LIBRARY_ERROR.test(message) ? (reading ?? { cause: 'unexplained' }) : undefined
}

function valuesOf(message: string, words: string, { cause, claim }: Reading): LoggedError['values'] {
  if (cause === 'expired') return statedTimes(message, 'exp')
  if (cause === 'early') {
    const isIat = claim === 'iat' || (/\b(?:iat|issued)\b/.test(words) && !/\bnbf\b/.test(words))
    return isIat ? { claim: ['iat'], ...statedTimes(message, 'iat') } : statedTimes(message, 'nbf')
  }
  if (cause === 'kid') return statedKid(message)
  if (cause === 'algorithm') return statedValues(message, 'alg')
  if (!claim) return {}
  const stated = cause === 'claimType' ? {} : statedValues(message, claim)
  return cause === claim ? stated : { claim: [claim], ...stated }
}

/** The message without the start of its log line, and without what may be a secret. */
function quotable(message: string): string {
  const clauses = message.replace(JSON_NAME, '').split(/(?<=: | - |\] |[{,]")/)
  const start = clauses.findIndex((clause) => readTopic(clause, wordsOf(clause)))
  const refusal = withoutSecrets(clauses.slice(Math.max(0, start)).join(''))
  return refusal.replace(JSON_AROUND, '').trim()
}

/** The refusal that one line of a log reports, if it reports one. */
export function readMessage(line: string): LoggedError | undefined {
  if (isCodeOrProse(line)) return undefined
  const message = withoutLocations(line)
    .replace(TOKEN, 'token')
    .replace(PRINTED_CLAIM, '')
    .replace(BINARY_JUNK, 'JWT is binary junk')
  const words = withoutDenials(wordsOf(withoutAddresses(message)))
  const reading = IS_HANDLED.test(words) ? undefined : readRefusal(message, words)
  if (!reading) return undefined
  const text = quotable(line.replace(TOKEN, '…').replace(BINARY_JUNK, 'Unexpected token …'))
  return { source: ANY_SERVER, row: ROWS.get(reading.cause)!, text, values: valuesOf(message, words, reading) }
}
