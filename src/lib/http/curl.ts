export interface HttpRequest {
  url?: string
  /** Names in lower case. */
  headers: Map<string, string>
  body?: string
}

const SHELL_PIECE = /\\\r?\n|(\s+)|'([^']*)'|\$'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\$]+|.)/gs
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t' }
const DATA_FLAGS = ['-d', '--data', '--data-raw', '--data-binary', '--data-ascii', '--data-urlencode', '--json']
const IGNORED_WITH_VALUE =
  /^(-[a-zA-Z]*[XAbeouwm]|--(request|user-agent|cookie|referer|output|user|max-time|write-out))$/

const ansiC = (text: string) =>
  text.replace(/\\(?:x([\da-f]{2})|u([\da-f]{4})|(.))/gis, (_, byte?: string, unit?: string, char = '') =>
    (byte ?? unit)
      ? String.fromCharCode(parseInt((byte ?? unit)!, 16))
      : (CONTROLS[char as string] ?? (char as string)),
  )

/** Splits as a POSIX shell does, but expands nothing. */
export function shellWords(command: string): string[] {
  const words: string[] = []
  let word: string | undefined
  for (const [whole, space, single, dollar, double, escaped, plain] of command.matchAll(SHELL_PIECE)) {
    if (space) {
      if (word !== undefined) words.push(word)
      word = undefined
    } else if (!/^\\\r?\n$/.test(whole)) {
      const doubled = double?.replace(/\\(?:\r?\n|(["\\$`]))/g, '$1')
      word = (word ?? '') + (single ?? doubled ?? escaped ?? plain ?? ansiC(dollar ?? ''))
    }
  }
  return word === undefined ? words : [...words, word]
}

export const shellQuote = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`

export const isCurl = (text: string) => /^\s*(?:\$ )?curl(?:\.exe)?\s/.test(text)

/** Reads a curl command as bash, cmd or PowerShell has it. It opens no `@file`. */
export function readCurl(command: string): HttpRequest {
  const isCmd = /^[^']*(?: \^"|\^\r?\n)/.test(command)
  const posix = isCmd
    ? command.replace(/\^\r?\n(\r?\n)?|\^(.)/g, (_, blank?: string, char?: string) => char ?? (blank ? '\n' : ''))
    : command.replace(/ `\r?\n/g, ' ')
  const words = shellWords(posix.replace(/^\s*\$ /, '')).slice(1)
  const request: HttpRequest = { headers: new Map() }
  const data: string[] = []
  for (let word = words.shift(); word !== undefined && word !== '|'; word = words.shift()) {
    const [, flag = word, attached] =
      /^(-[Hd])(.+)$/s.exec(word) ??
      /^-[sSLGkv]+([Hd])$/.exec(word)?.map((part, i) => (i === 1 ? `-${part}` : part)) ??
      /^(--[\w-]+)=(.*)$/s.exec(word) ??
      []
    const value = () => attached ?? words.shift() ?? ''
    if (flag === '-H' || flag === '--header') {
      const [, name, content] = /^([^:]+):\s*(.*)$/s.exec(value()) ?? []
      if (name) request.headers.set(name.toLowerCase(), content!)
    } else if (flag === '--data-urlencode') data.push(value().replace(/(?<==).*/s, (text) => encodeURIComponent(text)))
    else if (DATA_FLAGS.includes(flag)) data.push(value())
    else if (flag === '--url') request.url = value()
    else if (IGNORED_WITH_VALUE.test(flag)) value()
    else if (flag === '-F' || flag === '--form') data.push(value())
    else if (!flag.startsWith('-') && !request.url?.includes('/')) request.url = word
  }
  return data.length > 0 ? { ...request, body: data.join('&') } : request
}
