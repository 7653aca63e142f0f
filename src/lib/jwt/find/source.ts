import { sequence } from '../../text/regexp.ts'

const LOOK_BEHIND = 160
const QUOTE = String.raw`["'\`“”‘’«»\v]`

export const AUTHORIZATION = 'Authorization header'
const cookieSource = (name: string) => `cookie ${name}`

/** `Authorization: Bearer `, `"authorization": "` or `'Authorization' => ['Bearer ` */
const AUTHORIZATION_HEADER = sequence(
  [/(?<![\w-])authorization/, `${QUOTE}*`, /\s*(?:[:=,]|=>|\n)[\s[]*/, `${QUOTE}*`, /(?:(?:bearer|dpop)[\s+]+)?$/],
  'i',
)
/** `token = "`, `"id_token": "` or `X-Auth: Bearer ` */
const ASSIGNMENT = sequence([/(?<![\w.-])([A-Za-z_][\w.-]*)/, `${QUOTE}* ?[:=] *${QUOTE}*`, /(?:bearer +)?$/], 'i')

/** The first that matches the text before a token says where it stood. */
const SOURCES: [RegExp, (name: string) => string][] = [
  [AUTHORIZATION_HEADER, () => AUTHORIZATION],
  [/set-cookie["']?: *["']?([\w.-]+)="?$/i, (name) => `Set-Cookie ${name}`],
  [/Cookie\("([^"]+)", *"$/, cookieSource],
  [/[?&#]([\w.[\]-]+)=$/, (name) => `URL parameter ${name}`],
  [/(?:; *|cookie["']? *[:=] *["']?|-b +["']?)([\w.-]+)="?$/i, cookieSource],
  [/(?<![\w-])(__[\w-]+)(?:="?|\t)$/, cookieSource],
  [ASSIGNMENT, (name) => name],
]

export function sourceBefore(text: string, at: number): string | undefined {
  const before = text.slice(Math.max(0, at - LOOK_BEHIND), at)
  // Each pattern ends in a separator that is on the token's line or, for Authorization, the one before.
  if (!/[:=,\t]|authorization/i.test(before.slice(-40))) return undefined
  for (const [pattern, describe] of SOURCES) {
    const match = pattern.exec(before)
    if (match) return describe(match[1] ?? '')
  }
  return undefined
}
