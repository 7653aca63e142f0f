import { error, warning, type Finding } from '../../finding.ts'
import { CookieChunks } from '../../http/cookie-chunks.ts'
import type { Exchange } from '../../http/exchange.ts'
import { isObject, parseJson, textOf, type JsonObject } from '../../text/json.ts'
import { count, shorten } from '../../text/wording.ts'
import type { Credentials, FoundToken, RecordedRequest } from '../../jwt/types.ts'
import { scannerFor, type Sighting } from '../../jwt/find/scan.ts'
import { AUTHORIZATION } from '../../jwt/find/source.ts'
import { VENDORS } from '../vendors.ts'
import { missingChunks } from './chunks.ts'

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

function isJoseJson({ signature, signatures, ciphertext, ...rest }: JsonObject): boolean {
  const hasHeader = (part: JsonObject) =>
    textOf(part.protected) !== undefined || (isObject(part.header) && 'alg' in part.header)
  if (typeof ciphertext === 'string')
    return hasHeader(rest) || isObject(rest.unprotected) || Array.isArray(rest.recipients)
  if (Array.isArray(signatures))
    return signatures.some((each) => isObject(each) && 'signature' in each && hasHeader(each))
  return (
    typeof signature === 'string' && hasHeader(rest) && (rest.payload === undefined || typeof rest.payload === 'string')
  )
}

/** One request's share of a paste, or the whole of a paste that has none. */
export interface PastePart extends Exchange {
  tokens: FoundToken[]
  /** The text that may hold error messages. */
  log?: string
  /** Other requests to its host bear Clerk's marks. */
  isOnClerkHost?: boolean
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

  add({ token, cleaned, form }: Omit<Sighting, 'line'>, place: string) {
    const source = shorten(place, 100)
    if (form?.warn) {
      if (!this.#secrets.has(token) && this.#secrets.size < MAX_SECRETS) this.findings.push(form.warn(token, source))
      this.#secrets.add(token)
      return
    }
    if (token.length > MAX_TOKEN_LENGTH) return this.#refuse('A token of over 1 MB, the limit, was left out.')
    if (source.startsWith('cookie ')) this.addCookie(source.slice('cookie '.length), token)
    const known = this.#inRequest.get(token)
    if (known) {
      if (source && known.source.length < 80 && !known.source.split(', ').includes(source))
        known.source += `, ${source}`
    } else if (this.tokens.length < MAX_TOKENS) {
      const found = {
        token,
        source,
        cleaned,
        request: this.request,
        isReceived: this.#isReceiving || source.startsWith('Set-Cookie'),
      }
      this.#inRequest.set(token, found)
      this.tokens.push(found)
    } else this.#refuse(`Only the first ${count(MAX_TOKENS, 'token')} are read; that is the limit.`)
  }

  /** `place` names the text, and is used where the text itself does not say where a token stood. */
  addText(text: string, place?: string, depth = 0) {
    const json = depth < MAX_JSON_IN_STRINGS && /^\s*[{[]/.test(text) ? parseJson(text) : undefined
    if (json) return this.addJson(json, place ?? '', depth + 1)
    const embedded =
      /"(?:signatures?|ciphertext)"/.test(text) && parseJson(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1))
    if (isObject(embedded) && isJoseJson(embedded)) return this.addJson(embedded, place ?? '')
    if (place === AUTHORIZATION) this.#addAuthorization(text)
    const scanned = scan(this.#chunks.takeFrom(text))
    const isMultiline = place === undefined && scanned.text.trim().includes('\n')
    for (const sighting of scanned.sightings) {
      this.add(
        sighting,
        sighting.source ??
          place ??
          (isMultiline && scanned.sightings.length > 1 ? `line ${this.linesBefore + sighting.line}` : ''),
      )
    }
    if (place === undefined) this.#addRequestText(scanned.text)
    if (scanned.text.includes('/v0/pipes/')) this.#addPipes(scanned.text)
    if (!scanned.text.includes('__client_uat')) return
    for (const [, name, value] of scanned.text.matchAll(CLIENT_UAT)) this.addCookie(name!, value!)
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

  addJson(value: unknown, path: string, depth = 0): void {
    if (typeof value === 'string') {
      const name = path.slice(path.lastIndexOf('.') + 1)
      if (/^__(session|client_uat)/.test(name)) this.addText(`${name}=${value}`, path, depth)
      else if (/^cookie$/i.test(name)) this.addText(`Cookie: ${value}`, path, depth)
      else if (value.length > 10) this.addText(value, /^authorization$/i.test(name) ? AUTHORIZATION : path, depth)
    } else if (Array.isArray(value)) value.forEach((item, i) => this.addJson(item, `${path}[${i}]`, depth))
    else if (isObject(value)) {
      if (isJoseJson(value)) return this.add({ token: JSON.stringify(value), cleaned: [] }, path)
      // A header or a cookie, as exports list them.
      if (
        typeof value.name === 'string' &&
        typeof value.value === 'string' &&
        this.#chunks.add(value.name, value.value)
      )
        return
      if (
        typeof value.name === 'string' &&
        typeof value.value === 'string' &&
        /^(__|authorization$|cookie$)/i.test(value.name)
      ) {
        return this.addJson(value.value, value.name, depth)
      }
      for (const [name, item] of Object.entries(value)) {
        if (typeof item === 'string' && this.#chunks.add(name, item)) continue
        if (name.length > 40) this.addText(name, path, depth)
        const step = name.length > 40 ? '…' : name
        this.addJson(item, path ? `${path.slice(-100)}.${step}` : step, depth)
      }
    }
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
