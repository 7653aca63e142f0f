import { percentDecoded } from '../../http/exchange.ts'
import { base64ToText, fromBase64, fromHex, toBase64 } from '../../text/bytes.ts'
import { withUnixLineEnds } from '../../text/file.ts'
import { endOfString, isObject, parseJson, type JsonObject } from '../../text/json.ts'
import { declaredSize } from './der.ts'
import { ESCAPED_BREAK, ESCAPED_NEWLINES, pemFaults } from './repairs.ts'
import { ASSIGNMENT, DER_START, PUBLIC_KEY_TRACE } from './signs.ts'

/** One key, or one attempt at a key, cut out of whatever surrounded it. */
export type Piece = {
  name?: string
  at?: number
  /** What was mended to read it. Each completes "The key has …". */
  faults?: string[]
} & (
  | { type: 'der'; label?: string; base64: string }
  | { type: 'ssh'; base64: string }
  | { type: 'jwk'; jwk: unknown; inSet: boolean }
  | { type: 'text'; text: string; verbatim: string }
  | { type: 'unreadable'; cause: string }
)

const MAX_WRAPPINGS = 4
const INVISIBLE = /[\u00ad\u200b-\u200f\u2060\ufeff]/g
const ARMOUR = /[-–—]{2,5} ?BEGIN ([A-Z0-9 ]{3,40}?) ?[-–—]{2,5}/g
const ARMOUR_END = /[-–—]{2,5} ?END [A-Z0-9 ]{3,40}[-–—]{0,5}/
/** Where a PEM that was cut short gives way to other text. */
const UNARMOURED_END = /\n(?=\n|[^\n]{0,100}[{_])/
const SECRET_NAME = /^(?!.*(?:public|publishable)).*(?:secret|token|key|pass|signing|hmac)/i
const KEY_MEMBER = /\b(?:kty|keys)\\?["'”’]?\s{0,9}:/
const SSH_KEY = /\b(?:ssh-|ecdsa-sha2-)[\w@.-]{1,60}[ \t]+(AAAA[A-Za-z\d+/]*={0,2})/g
/** A header of an RFC 4716 block. A backslash continues it on the next line. */
const SSH_HEADER = /^[ \t]*[\w-]{1,64}:(?:.*\\\n)*.*/gm

const unquote = (text: string) => /^(["'`“‘])(.*)["'`”’][,;]?$/s.exec(text)?.[2] ?? text
const nameBefore = (text: string) => /([A-Za-z_]\w*)["']? ?[=:][\s"'`|>-]*$/.exec(text.slice(-100))?.[1]

const withFault = (pieces: Piece[], fault: string) =>
  pieces.map((piece) => ({ ...piece, faults: [fault, ...(piece.faults ?? [])] }))

function pemBody(label: string, body: string, armour: (string | undefined)[]): Piece {
  if (label === 'SSH2 PUBLIC KEY') {
    return { type: 'ssh', base64: body.replace(ESCAPED_BREAK, '\n').replace(SSH_HEADER, '').replace(/\s/g, '') }
  }
  if (/ENCRYPTED/.test(label + body)) {
    return { type: 'unreadable', cause: 'It is encrypted with a passphrase. Paste its public key instead.' }
  }
  const base64 = body
    .replace(ESCAPED_BREAK, '')
    .replace(/\\t|`[rn]|&#(?:1[03]|x[AD]);|<br ?\/?>/g, '')
    .replace(/["'`]\s*[+,.]\s*["'`]/g, '')
    .replace(/^[ \t]*(?:#|\/\/ |>|\* )/gm, '')
    .replace(/[\s"'`\\]/g, '')
  return { type: 'der', label, base64, faults: pemFaults(body, armour) }
}

/** Drops the last, unfinished line, and fills up with line breaks so that later offsets still hold. */
const blankedTo = (text: string, length: number) => text.slice(0, text.lastIndexOf('\n') + 1).padEnd(length, '\n')

/** Takes PEM blocks out of the text, and returns what is left. */
function takePems(text: string, pieces: Piece[]): string {
  const starts = [...text.matchAll(ARMOUR)]
  let rest = text.slice(0, starts[0]?.index)
  for (const [i, start] of starts.entries()) {
    const label = start[1]!
    const block = text.slice(start.index + start[0].length, starts[i + 1]?.index)
    const end = ARMOUR_END.exec(block) ?? UNARMOURED_END.exec(block)
    const name = nameBefore(rest)
    const piece = pemBody(label, block.slice(0, end?.index), [start[0], ARMOUR_END.exec(block)?.[0]])
    if (label !== 'EC PARAMETERS') pieces.push({ ...piece, name, at: start.index })
    rest = blankedTo(rest, start.index + start[0].length + (end ? end.index + end[0].length : block.length))
    if (end)
      rest += block.slice(end.index + end[0].length).replace(/^(?:\\{1,8}[rn]|\s)*["'`][,;]?|^(?:\\{1,8}[rn])+/, '')
  }
  return rest
}

/** Takes out each line of `authorized_keys`, with its options and comment, and returns what is left. */
function takeSshKeys(text: string, pieces: Piece[]): string {
  return text.replace(/^.+/gm, (line, at: number) => {
    const keys = /^\s*#/.test(line) ? [] : [...line.matchAll(SSH_KEY)]
    for (const key of keys)
      pieces.push({ type: 'ssh', base64: key[1]!, name: nameBefore(line.slice(0, key.index)), at })
    return keys.length > 0 ? blankedTo('', line.length) : line
  })
}

function endOfJson(text: string, start: number): number {
  let depth = 0
  for (let i = start; i < text.length; i++) {
    const char = text[i]
    if (char === '"') i = endOfString(text, i) - 1
    else if (char === '{' || char === '[') depth++
    else if ((char === '}' || char === ']') && --depth === 0) return i + 1
  }
  return text.length
}

function fromJson(value: unknown, wrappings: number, name?: string): Piece[] {
  if (typeof value === 'string') return name ? fromVariable(name, value, value, wrappings) : split(value, wrappings + 1)
  const isPemInLines = Array.isArray(value) && typeof value[0] === 'string' && /^-+BEGIN[A-Z\d ]+-+$/.test(value[0])
  if (isPemInLines) return split(value.join('\n'), wrappings + 1)
  if (Array.isArray(value)) return value.flatMap((item) => fromJson(item, wrappings, name))
  if (!isObject(value)) return []
  if ('kty' in value) return [{ type: 'jwk', jwk: value, inSet: false, name }]
  if (Array.isArray(value.keys)) return value.keys.map((jwk: unknown) => ({ type: 'jwk', jwk, inSet: true, name }))
  return Object.entries(value).flatMap(([member, item]) => fromJson(item, wrappings, member))
}

/** A JWK as console.log or Python prints it. Its values are base64url or short words, so this is safe. */
const quoteLikeJson = (literal: string) =>
  literal
    .replace(/['“”‘’]/g, '"')
    .replace(/\n */g, '')
    .replace(/([{,]\s*)(\w+)\s*:/g, '$1"$2":')
    .replace(/,(\s*[}\]])/g, '$1')

function takeJwks(text: string, pieces: Piece[], wrappings: number): string {
  if (!KEY_MEMBER.test(text)) return text
  const source = /\\"(?:kty|keys)\\"/.test(text) ? text.replace(/\\{1,8}n/g, '\n').replace(/\\{1,8}"/g, '"') : text
  let rest = ''
  let at = 0
  for (let start = source.indexOf('{'); start !== -1; start = source.indexOf('{', at)) {
    const end = endOfJson(source, start)
    const literal = source.slice(start, end)
    const before = source.slice(at, start)
    at = end
    if (!KEY_MEMBER.test(literal)) {
      rest += before + literal
      continue
    }
    const exact = parseJson(literal)
    const json = exact ?? parseJson(quoteLikeJson(literal))
    const read = fromJson(json, wrappings, nameBefore(before))
    const found = exact ? read : withFault(read, "quotes or line breaks that JSON doesn't allow")
    const cause = json ? 'The key set is empty.' : 'It starts like a JWK, but is not valid JSON. It may be cut short.'
    for (const piece of found.length > 0 ? found : [{ type: 'unreadable', cause } as const])
      pieces.push({ ...piece, at: start })
    rest += blankedTo(before, before.length + literal.length)
  }
  return rest + source.slice(at).replace(at ? /^["'`,;\]]+/ : '', '')
}

/** A key without armour, or a whole PEM or JWK inside base64 or percent-encoding. */
function unwrap(value: string, wrappings: number): Piece[] | undefined {
  const joined = value.replace(ESCAPED_BREAK, '').replace(/\s/g, '')
  const decoded = /%(?:20|0A|22)/i.test(value) ? percentDecoded(value.replaceAll('+', ' ')) : base64ToText(joined)
  if (decoded && (decoded.search(ARMOUR) !== -1 || KEY_MEMBER.test(decoded)))
    return withFault(split(decoded, wrappings + 1), 'a layer of base64 or percent-encoding around it')
  const hex = /^30(?:8[12]|59|76|2[ae])[\da-f]{80,}$/i.test(joined) && fromHex(joined)
  if (hex && declaredSize(hex) === hex.length)
    return [{ type: 'der', base64: toBase64(hex), faults: ['hex in place of PEM'] }]
  const bytes = fromBase64(joined)
  const isWholeDer =
    bytes &&
    bytes.length >= 44 &&
    declaredSize(bytes) === bytes.length &&
    [2, 0x30].includes(bytes[bytes[1]! < 0x80 ? 2 : bytes[1]! - 0x7e]!)
  if (isWholeDer || DER_START.test(joined)) {
    const escapes = value.search(ESCAPED_BREAK) === -1 ? [] : [ESCAPED_NEWLINES]
    return [{ type: 'der', base64: joined.replace(ARMOUR_END, ''), faults: ['no BEGIN and END lines', ...escapes] }]
  }
  return undefined
}

function fromVariable(name: string, value: string, verbatim: string, wrappings: number): Piece[] {
  const holdsKey = value.search(ARMOUR) !== -1 || value.search(SSH_KEY) !== -1 || KEY_MEMBER.test(value)
  const inner = holdsKey ? split(value, wrappings + 1) : unwrap(value, wrappings)
  if (inner) return inner.map((piece) => ({ ...piece, name }))
  const isSecret = SECRET_NAME.test(name) || /^(?:p\.eyJ|pk_|sk_)/.test(value)
  return isSecret && /\w/.test(value) ? [{ type: 'text', text: value, verbatim, name }] : []
}

function valueOf(assigned: string): string {
  return /^(["'`])(.*?)\1[,;]?(?:\s+#.*)?$/s.exec(assigned)?.[2] ?? assigned.replace(/\s#.*$/, '').trim()
}

function fromLines(text: string, verbatim: string, wrappings: number, isAlone: boolean): Piece[] {
  const whole = unwrap(unquote(text.trim()), wrappings)
  if (whole && !/\n *\n|\nMII/.test(text.trim())) return whole
  // A quoted value may span lines; base64 that is wrapped over lines is one value too.
  const lines = text
    .replace(/=(["'])[\w+/=\s]+\1/g, (value) => value.replace(/\n\s*/g, ''))
    .replace(/^([\w+/]{64,76})\n(?!MII)(?=[\w+/]+={0,2}$)/gm, (line, start: string) => (whole ? start : line))
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
  const isSingle = isAlone && lines.length === 1
  const hasVariables = lines.some((line) => ASSIGNMENT.test(line))
  return lines.flatMap((line): Piece[] => {
    const [, name, assigned = ''] = ASSIGNMENT.exec(line) ?? []
    const original = isSingle ? verbatim : line
    if (!isSingle && /^(?:#|\/\/)/.test(line)) return []
    const named = name ? fromVariable(name, valueOf(assigned), original, wrappings) : []
    if (name && (named.length > 0 || !isSingle || /public/i.test(name))) return named
    const value = unquote(line).replace(/^Bearer (?=p\.eyJ)/, '')
    // Beside other keys, prose and leftovers of the file's syntax are not secrets.
    const isLeftover =
      !isSingle && (hasVariables || !isAlone) && /\s|^[^\w]*$|[:{([]$|^(?:&#\w+;|<br ?\/?>)+$/.test(value)
    return unwrap(value, wrappings) ?? (isLeftover ? [] : [{ type: 'text', text: value, verbatim: original }])
  })
}

function split(verbatim: string, wrappings: number): Piece[] {
  if (wrappings > MAX_WRAPPINGS) return [{ type: 'unreadable', cause: 'It is wrapped too many times over.' }]
  const text = withUnixLineEnds(verbatim).replace(INVISIBLE, '')
  const json = /^\s*[{[]/.test(text) ? (parseJson(text) as JsonObject | undefined) : undefined
  if (json) {
    const found = fromJson(json, wrappings)
    return found.length > 0 ? found : [{ type: 'unreadable', cause: 'This JSON holds no key: a JWK has "kty".' }]
  }
  const pieces: Piece[] = []
  const rest = takeSshKeys(takeJwks(takePems(text, pieces), pieces, wrappings), pieces)
  if (ARMOUR_END.test(rest)) {
    const base64 = rest.split(ARMOUR_END)[0]!.replace(/\s/g, '')
    return [...pieces, { type: 'der', base64, faults: ['no BEGIN line'] }]
  }
  const loose = fromLines(rest, verbatim, wrappings, pieces.length === 0)
  if (pieces.length === 0) return loose
  const placeOf = (piece: Piece) => piece.at ?? text.indexOf(piece.name ?? (piece.type === 'text' ? piece.text : ''))
  return [...pieces, ...loose].sort((a, b) => placeOf(a) - placeOf(b))
}

/** Cuts the text of the Key box into keys, however config files wrap them. */
export function splitKeyText(text: string): Piece[] {
  const cause =
    'It looks like a public key, in a form that is not read here (such as XML, YAML or a damaged SSH line). Give it as PEM or JWK.'
  const found = split(text, 0)
  const hasInvisible = text.slice(1).search(INVISIBLE) !== -1
  const pieces = hasInvisible ? withFault(found, 'invisible characters in it') : found
  const isPublic = (piece: Piece) => piece.type === 'text' && PUBLIC_KEY_TRACE.test(piece.verbatim)
  if (pieces.length === 0 && PUBLIC_KEY_TRACE.test(text)) return [{ type: 'unreadable', cause }]
  return pieces.map((piece) => (isPublic(piece) ? { type: 'unreadable', cause, name: piece.name } : piece))
}
