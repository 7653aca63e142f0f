import { error, warning, type Finding } from '../../finding.ts'
import { CookieChunks } from '../../http/cookie-chunks.ts'
import type { Exchange } from '../../http/exchange.ts'
import { isObject, parseJson, type JsonObject } from '../../text/json.ts'
import { count, shorten } from '../../text/wording.ts'
import type { Credentials, FoundToken, RecordedRequest } from '../../jwt/types.ts'
import { scannerFor, type TokenMatch } from '../../jwt/find/scan.ts'
import { AUTHORIZATION } from '../../jwt/find/source.ts'
import { VENDORS } from '../vendors.ts'
import { missingChunks } from './chunks.ts'
import { isJoseJson, joseJsonIn } from './jose-json.ts'

const scan = scannerFor(VENDORS.flatMap(({ prefixed = [] }) => prefixed))

const MAX_TOKENS = 50_000
export const MAX_TOKEN_LENGTH = 1_000_000
const MAX_FINDINGS = 100
const MAX_SECRETS = 20
const MAX_COOKIES = 200
const MAX_JSON_IN_STRINGS = 5
const CLIENT_UAT = /(?<![\w-])(__client_uat(?:_[\w-]{8})?)(?:=|", *"|\t)(\d{1,12})/g
const COOKIE_HEADER = /(?<![\w-])cookie["']? *:|\s-b /gi
const AUTHORIZATION_HEADER = /(["']?)(?<![\w-])authorization(["']?) *[:=] *(["']?)([^\r\n]{1,8000})/gi
/** What a program prints for a missing value. */
const NOT_A_TOKEN = /^bearer +(undefined|null|None\b|\[object \w+\])/i

/** One request's share of a paste, or the whole of a paste that has none. */
export interface PastePart extends Exchange {
  tokens: FoundToken[]
  /** The text that may hold error messages. */
  log?: string
  /** Other requests to its host bear Clerk's marks. */
  isOnClerkHost?: boolean
}

/** A token may stand in several places of one request. */
function addSource(found: FoundToken, source: string) {
  if (source && found.source.length < 80 && !found.source.split(', ').includes(source)) found.source += `, ${source}`
}

/** Gathers what is found, one request (or one whole paste) at a time. */
export class Collector {
  readonly tokens: FoundToken[] = []
  readonly findings: Finding[] = []
  readonly #secrets = new Set<string>()
  readonly #chunks = new CookieChunks()
  #inRequest = new Map<string, FoundToken>()
  #credentials: Credentials = { cookies: [] }
  #isOneRequest = true
  request?: RecordedRequest
  #isReceiving = false
  /** The lines of the paste before the text that is added now. */
  linesBefore = 0

  #note(finding: Finding) {
    if (this.findings.length < MAX_FINDINGS && this.findings.every(({ message }) => message !== finding.message))
      this.findings.push(finding)
  }

  #refuse(message: string) {
    this.#note(error('input-too-large', message))
  }

  #joinChunks() {
    for (const cookie of this.#chunks.join()) {
      this.addText(cookie.value, `${this.#isReceiving ? 'Set-Cookie' : 'cookie'} ${cookie.name}`)
      const missing = missingChunks(cookie)
      if (missing) this.#note(missing)
    }
  }

  /** What is added from now on comes from the response. */
  startResponse(request: RecordedRequest | undefined) {
    this.#joinChunks()
    this.request = request
    this.#isReceiving = true
  }

  #noteSecret(secret: string, finding: Finding) {
    if (!this.#secrets.has(secret) && this.#secrets.size < MAX_SECRETS) this.findings.push(finding)
    this.#secrets.add(secret)
  }

  add({ token, cleaned, form }: Omit<TokenMatch, 'line'>, place: string) {
    const source = shorten(place, 100)
    if (form?.warn) return this.#noteSecret(token, form.warn(token, source))
    if (token.length > MAX_TOKEN_LENGTH)
      return this.#refuse("A token was left out because it's over the limit of 1 MB.")
    if (source.startsWith('cookie ')) this.addCookie(source.slice('cookie '.length), token)
    const known = this.#inRequest.get(token)
    if (known) return addSource(known, source)
    if (this.tokens.length >= MAX_TOKENS)
      return this.#refuse(`Only the first ${count(MAX_TOKENS, 'token')} were read, which is the limit.`)
    const isReceived = this.#isReceiving || source.startsWith('Set-Cookie')
    const found = { token, source, cleaned, request: this.request, isReceived }
    this.#inRequest.set(token, found)
    this.tokens.push(found)
  }

  /** `place` names the text, and is used where the text itself does not say where a token stood. */
  addText(text: string, place?: string, depth = 0) {
    const json = depth < MAX_JSON_IN_STRINGS && /^\s*[{[]/.test(text) ? parseJson(text) : undefined
    if (json) return this.addJson(json, place ?? '', depth + 1)
    const embedded = joseJsonIn(text)
    if (embedded) return this.addJson(embedded, place ?? '')

    if (place === AUTHORIZATION) this.#addAuthorization(text)
    const { matches, text: plain } = scan(this.#chunks.takeFrom(text))
    const isNamedByLine = matches.length > 1 && plain.trim().includes('\n')
    for (const match of matches) {
      const line = isNamedByLine ? `line ${this.linesBefore + match.line}` : ''
      this.add(match, match.source ?? place ?? line)
    }
    if (place === undefined) this.#addRequestText(plain)
    if (plain.includes('/v0/pipes/')) this.#addPipes(plain)
    if (!plain.includes('__client_uat')) return
    for (const [, name, value] of plain.matchAll(CLIENT_UAT)) this.addCookie(name!, value!)
  }

  addCookie(name: string, value: string) {
    if (this.#credentials.cookies.length < MAX_COOKIES) this.#credentials.cookies.push([name, value])
  }

  #addAuthorization(value: string) {
    this.#credentials.authorization ??= value
    this.#isOneRequest &&= this.#credentials.authorization === value
    const empty = NOT_A_TOKEN.exec(value)?.[1]
    if (!empty || this.findings.some(({ code }) => code === 'authorization-empty')) return
    const message = `The client sent "${empty}" as its token${this.request ? `, to ${this.request.url}` : ''}.`
    this.findings.push(
      warning('authorization-empty', message, 'Await getToken(), and check that the user is signed in.'),
    )
  }

  #addRequestText(text: string) {
    if ((text.match(COOKIE_HEADER)?.length ?? 0) > 1 || (text.match(/__session=/g)?.length ?? 0) > 2)
      this.#isOneRequest = false
    for (const [, beforeName, afterName, beforeValue, rest] of text.matchAll(AUTHORIZATION_HEADER)) {
      // The quote that ends the value opened either before it, or before the whole header.
      const quote = beforeValue || (afterName ? '' : beforeName)
      this.#addAuthorization((quote ? rest!.split(quote)[0]! : rest!).trim())
    }
  }

  #addPipes(text: string) {
    for (const [, pipe] of text.matchAll(/\/v0\/pipes\/(\w+)\.[a-z]/g)) {
      this.#credentials.pipe ??= pipe
      this.#isOneRequest &&= this.#credentials.pipe === pipe
    }
  }

  #addString(value: string, path: string, depth: number) {
    const name = path.slice(path.lastIndexOf('.') + 1)
    if (/^__(session|client_uat)/.test(name)) this.addText(`${name}=${value}`, path, depth)
    else if (/^cookie$/i.test(name)) this.addText(`Cookie: ${value}`, path, depth)
    else if (value.length > 10) this.addText(value, /^authorization$/i.test(name) ? AUTHORIZATION : path, depth)
  }

  /** Exports list a header or a cookie as `{ name, value }`. False where the object is none that matters. */
  #addPair({ name, value }: JsonObject, depth: number): boolean {
    if (typeof name !== 'string' || typeof value !== 'string') return false
    if (this.#chunks.add(name, value)) return true
    const isCredential = /^(__|authorization$|cookie$)/i.test(name)
    if (isCredential) this.#addString(value, name, depth)
    return isCredential
  }

  #addMembers(object: JsonObject, path: string, depth: number) {
    for (const [name, value] of Object.entries(object)) {
      if (typeof value === 'string' && this.#chunks.add(name, value)) continue
      // A cache may use a token as a name.
      const mayBeToken = name.length > 40
      if (mayBeToken) this.addText(name, path, depth)
      const step = mayBeToken ? '…' : name
      this.addJson(value, path ? `${path.slice(-100)}.${step}` : step, depth)
    }
  }

  addJson(value: unknown, path: string, depth = 0): void {
    if (typeof value === 'string') return this.#addString(value, path, depth)
    if (Array.isArray(value)) return value.forEach((item, i) => this.addJson(item, `${path}[${i}]`, depth))
    if (!isObject(value)) return
    if (isJoseJson(value)) return this.add({ token: JSON.stringify(value), cleaned: [] }, path)
    if (!this.#addPair(value, depth)) this.#addMembers(value, path, depth)
  }

  /** Links the tokens so far to the credentials that they travelled with, if those can be of one request, and returns them. */
  endRequest(): FoundToken[] {
    this.#joinChunks()
    const tokens = [...this.#inRequest.values()]
    const credentials = this.#credentials
    const isRequest = credentials.cookies.length > 0 || credentials.authorization !== undefined || credentials.pipe
    if (this.#isOneRequest && isRequest) for (const found of tokens) found.credentials = credentials
    this.#inRequest = new Map()
    this.#credentials = { cookies: [] }
    this.#isOneRequest = true
    this.#isReceiving = false
    return tokens
  }
}
