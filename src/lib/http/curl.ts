import { either, matchAt, sequence } from '../text/regexp.ts'
import type { HttpRequest } from './exchange.ts'
import { unescaped } from './literal.ts'
import { hasVariableCredential, isAbsolute, requestOf, type Header, type Reading } from './request.ts'

const LINE_CONTINUATION = /\\[ \t]*\r?\n/
/** Each piece of a word has one group, for its content. A quote may lack its end. */
const SINGLE_QUOTED = /'([^']*)'?/
const DOLLAR_QUOTED = /\$'((?:[^'\\]|\\.)*)'?/
const DOUBLE_QUOTED = /"((?:[^"\\]|\\.)*)"?/
const ESCAPED = /\\(.)/
const PLAIN = /([^\s'"\\$]+|.)/
const SHELL_PIECE = sequence(
  [either(LINE_CONTINUATION, /(\s+)/, SINGLE_QUOTED, DOLLAR_QUOTED, DOUBLE_QUOTED, ESCAPED, PLAIN)],
  'gs',
)

/** `^` in cmd, a backslash in bash or a backtick in PowerShell, at the end of a line. */
const ANY_CONTINUATION = either(/\^\r?\n(?:\r?\n)?/, /[\\`][ \t]*\r?\n/)
const QUOTED = either(/\$'(?:[^'\\]|\\[^])*'?/, /'[^']*'?/, /"(?:[^"\\]|\\[^])*"?/)
const BREAK_BEFORE_OPTION = /\n(?=[ \t]*--?[a-zA-Z])/
/** A command goes on past a line's end inside quotes, after a continuation mark, and before an option. */
const COMMAND = sequence([either(ANY_CONTINUATION, /[\\^]./, QUOTED, BREAK_BEFORE_OPTION, /[^\n`]/), '*'], 'y')
const CMD_COMMAND = /(?:\^\r?\n(?:\r?\n)?|[^\n])*/y

const LONG_NAMES: Record<string, string> = {
  A: 'user-agent',
  b: 'cookie',
  d: 'data',
  e: 'referer',
  F: 'form',
  g: 'globoff',
  G: 'get',
  H: 'header',
  I: 'head',
  T: 'upload-file',
  u: 'user',
  X: 'request',
}
/** `-sSXPOST`: letters that take no value, then one that does, then its value. */
const SHORT_OPTIONS = /^-([^-AbcCdDeEFHKmoPQrTuUwxXyYz]*)(?:([^-])(.*))?$/s
const DATA = /^(?:data(?:-\w+)?|json|form(?:-string)?)$/
const OTHERS_WITH_VALUE = new Set(
  `header url url-query request user user-agent cookie cookie-jar referer oauth2-bearer upload-file output dump-header
   write-out max-time max-redirs connect-timeout connect-to retry resolve proxy cacert cert key config range`.split(
    /\s+/,
  ),
)
/** `|`, `&&`, `;`, a comment or a redirection. */
const END_OF_COMMAND = /^(?:\|\|?|&&|;|#|\d?>.*)$/
/** `localhost/a`, `api.example.com` or `[::1]:3000`: a URL that lacks its scheme. */
const STARTS_WITH_HOST = /^(?:localhost|[\w-]+[.:][\w.:-]+|\[[\d:a-f]+\][:\d]*)(?:[/?]|$)/i

type Option = [name: string, value: string]

const takesValue = (name: string) => DATA.test(name) || OTHERS_WITH_VALUE.has(name)
const formEncoded = (text: string) => new URLSearchParams({ '': text }).toString().slice(1)
const withEncodedValue = (pair: string) => pair.replace(/(?<==).*/s, formEncoded)

/** Splits as a POSIX shell does, but expands nothing. */
export function shellWords(command: string): string[] {
  const words: string[] = []
  let word: string | undefined
  for (const [whole, space, single, dollar, double, escaped, plain] of command.matchAll(SHELL_PIECE)) {
    if (space) {
      if (word !== undefined) words.push(word)
      word = undefined
    } else if (!/^\\[ \t]*\r?\n$/.test(whole)) {
      const doubled = double?.replace(/\\(?:\r?\n|(["\\$`]))/g, '$1')
      word = (word ?? '') + (single ?? doubled ?? escaped ?? plain ?? unescaped(dollar ?? ''))
    }
  }
  return word === undefined ? words : [...words, word]
}

export const shellQuote = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`

export const isCurl = (text: string) => /^\s*(?:\$ )?curl(?:\.exe)?\s/.test(text)

const isCmd = (command: string) => /^[^'\n]*(?: \^"|\^\r?\n)/.test(command)

/** In cmd, `^` escapes the next character, and `^` before a blank line stands for a line break. */
function withoutCarets(command: string): string {
  return command.replace(/\^\r?\n(\r?\n)?|\^(.)/g, (_, blank?: string, char?: string) => char ?? (blank ? '\n' : ''))
}

function wordsOf(command: string): string[] {
  const posix = isCmd(command) ? withoutCarets(command) : command.replace(/ `\r?\n/g, ' ')
  return shellWords(posix.replace(/^\s*\$ /, '')).slice(1)
}

/** Each option under its long name. A word that belongs to no option has the name ''. */
function optionsOf(words: string[]): Option[] {
  const options: Option[] = []
  const rest = words.toReversed()
  const nextWord = () => rest.pop() ?? ''
  while (rest.length > 0) {
    const word = nextWord()
    if (END_OF_COMMAND.test(word)) break
    const [, long, assigned] = /^--([\w.-]+)(?:=(.*))?$/s.exec(word) ?? []
    const [short, switches = '', letter, attached] = SHORT_OPTIONS.exec(word) ?? []
    if (long) options.push([long, assigned ?? (takesValue(long) ? nextWord() : '')])
    else if (!short) options.push(['', word])
    for (const each of new Set(switches)) options.push([LONG_NAMES[each] ?? each, ''])
    if (letter) options.push([LONG_NAMES[letter] ?? letter, attached || nextWord()])
  }
  return options
}

const valuesOf = (options: Option[], name: string) =>
  options.filter(([each]) => each === name).map(([, value]) => value)
const lastOf = (options: Option[], name: string) => valuesOf(options, name).at(-1)

function headersOf(options: Option[]): Header[] {
  const given = valuesOf(options, 'header').flatMap((header): Header[] => {
    const [, name, value] = /^([^:]+):(.*)$/s.exec(header) ?? []
    return name ? [[name.trim().toLowerCase(), value!.trim()]] : []
  })
  const bearer = lastOf(options, 'oauth2-bearer')
  const isJson = lastOf(options, 'json') !== undefined
  const cookies = valuesOf(options, 'cookie').filter((value) => value.includes('='))
  const implied = Object.entries({
    accept: isJson ? 'application/json' : '*/*',
    'content-type': isJson ? 'application/json' : undefined,
    'user-agent': lastOf(options, 'user-agent'),
    referer: lastOf(options, 'referer')?.replace(/;auto$/, ''),
    authorization: bearer && `Bearer ${bearer}`,
    cookie: cookies.join('; '),
  }).filter(([name]) => !given.some((header) => header[0] === name))
  // A header with no value tells curl to send none of that name.
  return [...given, ...implied].filter((header): header is Header => Boolean(header[1]))
}

function urlOf(options: Option[], query: string[]): string {
  const words = valuesOf(options, '')
  const typed = lastOf(options, 'url') ?? words.find((word) => word.includes('/')) ?? words.at(-1) ?? ''
  // Brackets and braces make ranges in curl, so browsers put a backslash before each.
  const url = lastOf(options, 'globoff') === undefined ? typed.replace(/\\([[\]{}])/g, '$1') : typed
  const added = [...query, ...valuesOf(options, 'url-query').map(withEncodedValue)]
  if (url === '' || added.length === 0) return url
  return url + (url.includes('?') ? '&' : '?') + added.join('&')
}

function methodOf(options: Option[], hasBody: boolean): string {
  const named = lastOf(options, 'request')
  if (named !== undefined) return named
  if (lastOf(options, 'head') !== undefined) return 'HEAD'
  if (lastOf(options, 'upload-file')) return 'PUT'
  return hasBody ? 'POST' : 'GET'
}

/** Reads a curl command as bash, cmd or PowerShell has it. It opens no `@file`. The URL is as typed, or empty. */
export function readCurl(command: string): HttpRequest {
  const options = optionsOf(wordsOf(command.trimStart()))
  const data = options
    .filter(([name]) => DATA.test(name))
    .map(([name, value]) => (name === 'data-urlencode' ? withEncodedValue(value) : value))
  const isQuery = lastOf(options, 'get') !== undefined && urlOf(options, []) !== ''
  const hasBody = data.length > 0 && !isQuery
  const request = requestOf(methodOf(options, hasBody), urlOf(options, isQuery ? data : []), headersOf(options))
  if (hasBody) request.body = data.join('&')

  const readsCookieFile = valuesOf(options, 'cookie').some((value) => value && !value.includes('='))
  if (valuesOf(options, 'header').some((header) => header.startsWith('@'))) request.omits = 'headers'
  else if (readsCookieFile || lastOf(options, 'user') || hasVariableCredential(request)) request.omits = 'credentials'
  return request
}

/** Reads the curl command that the text starts with. */
export function readLeadingCurl(text: string): Reading {
  const command = matchAt(isCmd(text) ? CMD_COMMAND : COMMAND, text, 0) ?? ''
  const request = readCurl(command)
  const { length } = command
  if (isAbsolute(request.url)) return { request, length }
  // Without a scheme, curl speaks plain HTTP.
  if (STARTS_WITH_HOST.test(request.url)) return { request: { ...request, url: `http://${request.url}` }, length }
  // In $API/users, only the path is known.
  if (request.url.startsWith('$'))
    return { request: { ...request, url: request.url.replace(/^[^/]*\/?/, '/') }, length }
  return { length }
}
