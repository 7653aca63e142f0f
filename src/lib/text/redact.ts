import { BASE64_JSON_START } from './bytes.ts'
import { either, sequence } from './regexp.ts'

const DOT = either(/\./, /%2E/)
/** `header.payload.signature`, also in a URL. Group 1 is all but the signature. */
const THREE_PARTS = sequence([/(?<![\w-])/, `([\\w-]+${DOT}[\\w-]*${DOT})`, /[\w.-]{16,}/], 'gi')
const SHORTEST_UNSIGNED = 17

/** How Clerk's secret keys, webhook secrets and opaque tokens start. */
export const SECRET_PREFIX = /(?:sk_(?:test|live)|whsec|ak|mt|oat)_/.source
const NOT_INSIDE_WORD = /(?<![A-Za-z]|(?<!%[\dA-F])\d)/
const NOT_SNAKE_CASE = /(?!(?:[a-z]+_)*[a-z]+\b)/
/** `sk_live_4eC39HqLyjWDarjt`, but not `mt_events_by_day_and_shop`. Group 1 is the prefix. */
const SECRET = sequence([NOT_INSIDE_WORD, `(${SECRET_PREFIX})`, NOT_SNAKE_CASE, /[\w+/]{16,}={0,2}/])
/** `%3Dsk_live_4eC39HqLyjWDarjt`, where the escape ends in a letter. Its group is the escape and the prefix. */
const SECRET_AFTER_ESCAPE = sequence([`(%[\\dA-F]{2}${SECRET_PREFIX})`, /\w{16,}/])
const ANY_SECRET = sequence([either(SECRET, SECRET_AFTER_ESCAPE)], 'g')
/** `://user:password@` */
const URL_PASSWORD = /(:\/\/[^\s/:@]{1,200}:)[^\s/@]{1,200}@/g

/** Host names and versions have three parts too, so only what starts like a token loses its last. */
function withoutSignature(whole: string, unsigned: string): string {
  const isToken = BASE64_JSON_START.test(unsigned) && unsigned.length >= SHORTEST_UNSIGNED
  return isToken ? `${unsigned}…` : whole
}

/** Takes the signatures and secrets out of text that is meant to be shared or stored. */
export const redact = (text: string) =>
  text.replace(THREE_PARTS, withoutSignature).replace(ANY_SECRET, '$1$2…').replace(URL_PASSWORD, '$1…@')
