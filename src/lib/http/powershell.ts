import { either, escapeRegExp, matchAt, sequence } from '../text/regexp.ts'
import {
  hasVariableCredential,
  isAbsolute,
  requestOf,
  type Header,
  type Reading,
  type Surroundings,
} from './request.ts'

/** `"a `" b"` or `'it''s'` */
const STRING = either(/"(?:[^"`]|`[^]|"")*"?/, /'(?:[^']|'')*'?/)
/** `@{ "accept" = "text/html" }` */
const TABLE = String.raw`@\{${either(STRING, /[^}"']/)}*\}?`
const CONTINUATION = /`\r?\n/
const COMMAND = sequence([either(STRING, TABLE, CONTINUATION, /[^\n|"']/), '*'], 'y')
const WORD = sequence([either(TABLE, STRING, /[^\s`"']+/)], 'g')
const MEMBER = new RegExp(`(${STRING}|[\\w-]+)(?: *= *(${STRING}|[^\\s;}]+))?`, 'g')
const SESSION_LINE = /\$session\b.*\s*/y
const COOKIE = new RegExp(`Net\\.Cookie\\((${STRING}), *(${STRING})`)
const USER_AGENT = new RegExp(`UserAgent *= *(${STRING})`)
/** `.Add("Accept", "text/html")` or `["Accept"] = "text/html"`, after a variable's name. */
const ADDITION = String.raw`(?:\.Add\(|\[)(${STRING})(?:, *|\] *= *)(${STRING}|[^\s)]+)`
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t' }
/** DevTools writes HTTP/2's pseudo-headers without their colon. */
const PSEUDO_HEADER = /^(?:authority|method|path|scheme)$/

function unescape(_: string, char = '"', code?: string): string {
  return code ? String.fromCharCode(Number(code)) : (CONTROLS[char] ?? char)
}

function unquoted(word = ''): string {
  if (word.startsWith("'")) return word.slice(1, -1).replaceAll("''", "'")
  if (!word.startsWith('"')) return word
  return word.slice(1, -1).replace(/`(.)|""|\$\(\[char\](\d+)\)/gs, unescape)
}

function headersIn(text: string, member: RegExp): Header[] {
  return [...text.matchAll(member)].flatMap(([, key, value]): Header[] => {
    const name = unquoted(key).toLowerCase()
    return value && !PSEUDO_HEADER.test(name) ? [[name, unquoted(value)]] : []
  })
}

/** DevTools puts the cookies and the user agent in `$session` lines before the command. */
function readSession(text: string): { headers: Header[]; length: number } {
  const headers: Header[] = []
  let length = 0
  for (let line = matchAt(SESSION_LINE, text, 0); line; line = matchAt(SESSION_LINE, text, length)) {
    length += line.length
    const cookie = COOKIE.exec(line)
    const agent = USER_AGENT.exec(line)
    if (cookie) headers.push(['cookie', `${unquoted(cookie[1])}=${unquoted(cookie[2])}`])
    else if (agent) headers.push(['user-agent', unquoted(agent[1])])
  }
  return { headers, length }
}

/** The value of `-Headers`: a table, or a variable that the lines before fill. Undefined where it can't be known. */
function readHeaders(argument: string, before: string): { headers: Header[]; lengthBefore: number } | undefined {
  if (argument.startsWith('@{')) return { headers: headersIn(argument, MEMBER), lengthBefore: 0 }
  if (!/^\$\w{1,100}$/.test(argument)) return undefined
  const name = escapeRegExp(argument)
  const assignment = [...before.matchAll(new RegExp(`${name} *= *(${TABLE}|New-Object)?`, 'gi'))].at(-1)
  if (!assignment?.[1]) return undefined
  const statements = before.slice(assignment.index)
  const added = headersIn(statements, new RegExp(name + ADDITION, 'gi'))
  return { headers: [...headersIn(assignment[1], MEMBER), ...added], lengthBefore: statements.length }
}

/** Reads Invoke-WebRequest or Invoke-RestMethod. */
export function readPowerShell(text: string, { before }: Surroundings): Reading {
  const session = readSession(text)
  const command = matchAt(COMMAND, text, session.length) ?? ''
  const length = session.length + command.length
  const words: string[] = command.match(WORD) ?? []
  const argument = (name: string) => words.find((_, index) => words[index - 1]?.toLowerCase() === name)
  const url = unquoted(argument('-uri') ?? words.find((word) => isAbsolute(unquoted(word))))
  if (!isAbsolute(url)) return { length }

  const given = readHeaders(argument('-headers') ?? '@{}', before)
  const headers = [...session.headers, ...(given?.headers ?? [])]
  if (argument('-contenttype')) headers.push(['content-type', unquoted(argument('-contenttype'))])
  const request = requestOf(unquoted(argument('-method') ?? 'GET'), url, headers)
  if (/^["']/.test(argument('-body') ?? '')) request.body = unquoted(argument('-body'))

  const hasUnreadSession = argument('-websession') && session.length === 0
  if (!given) request.omits = 'headers'
  else if (hasVariableCredential(request) || hasUnreadSession || argument('-token') || argument('-credential'))
    request.omits = 'credentials'
  return { request, length, lengthBefore: given?.lengthBefore }
}
