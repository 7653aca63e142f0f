import { error, warning, type Finding } from '../../finding.ts'
import { isObject, parseJson, textOf, type JsonObject } from '../../text/json.ts'
import { count, mask, shorten } from '../../text/wording.ts'
import type { Credentials, FoundToken, RecordedRequest } from '../types.ts'
import { scan, type Sighting } from './scan.ts'
import { AUTHORIZATION } from './source.ts'

const MAX_TOKENS = 50_000
export const MAX_TOKEN_LENGTH = 1_000_000
const MAX_SECRETS = 20
const MAX_JSON_IN_STRINGS = 5
const CLIENT_UAT = /(?<![\w-])(__client_uat(?:_[\w-]{8})?)(?:=|", *"|\t)(\d{1,12})/g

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

function secretFinding(secret: string, source: string): Finding {
  const [code, what, use] = secret.startsWith('whsec_')
    ? ['webhook-secret', 'a webhook signing secret', 'It belongs in the Webhook panel.']
    : [
        'secret-key',
        `a Clerk secret key for ${secret.startsWith('sk_live_') ? 'production' : 'development'}`,
        'It must stay on your server.',
      ]
  const message = `${mask(secret)}${source && ` in ${source}`} is ${what}, not a token.`
  return warning(code, message, `${use} If it was shared or logged, rotate it.`)
}

/** Gathers what is found, one request (or one whole paste) at a time. */
export class Collector {
  readonly tokens: FoundToken[] = []
  readonly findings: Finding[] = []
  readonly #secrets = new Set<string>()
  #inRequest = new Map<string, FoundToken>()
  #carried: [source: string, value: string][] = []
  request?: RecordedRequest

  #refuse(message: string) {
    if (this.findings.every((finding) => finding.message !== message))
      this.findings.push(error('input-too-large', message))
  }

  add({ token, cleaned, isSecret }: Omit<Sighting, 'line'>, place: string) {
    const source = shorten(place, 100)
    if (isSecret) {
      if (!this.#secrets.has(token) && this.#secrets.size < MAX_SECRETS)
        this.findings.push(secretFinding(token, source))
      return void this.#secrets.add(token)
    }
    if (token.length > MAX_TOKEN_LENGTH) return this.#refuse('A token of over 1 MB, the limit, was left out.')
    this.#carried.push([source, token])
    const known = this.#inRequest.get(token)
    if (known) {
      if (source && known.source.length < 80 && !known.source.split(', ').includes(source))
        known.source += `, ${source}`
    } else if (this.tokens.length < MAX_TOKENS) {
      const found = { token, source, cleaned, request: this.request }
      this.#inRequest.set(token, found)
      this.tokens.push(found)
    } else this.#refuse(`Only the first ${count(MAX_TOKENS, 'token')} are read; that is the limit.`)
  }

  /** `place` names the text, and is used where the text itself does not say where a token stood. */
  addText(text: string, place?: string, depth = 0) {
    const json = depth < MAX_JSON_IN_STRINGS && /^\s*[{[]/.test(text) ? parseJson(text) : undefined
    if (json) return this.addJson(json, place ?? '', depth + 1)
    const scanned = scan(text)
    const isMultiline = place === undefined && scanned.text.trim().includes('\n')
    for (const sighting of scanned.sightings) {
      this.add(
        sighting,
        sighting.source ?? place ?? (isMultiline && scanned.sightings.length > 1 ? `line ${sighting.line}` : ''),
      )
    }
    if (!scanned.text.includes('__client_uat')) return
    for (const [, name, value] of scanned.text.matchAll(CLIENT_UAT)) this.#carried.push([`cookie ${name}`, value!])
  }

  addJson(value: unknown, path: string, depth = 0) {
    if (typeof value === 'string') {
      if (value.length > 12) this.addText(value, /(^|\.)authorization$/i.test(path) ? AUTHORIZATION : path, depth)
    } else if (Array.isArray(value)) value.forEach((item, i) => this.addJson(item, `${path}[${i}]`, depth))
    else if (isObject(value)) {
      if (isJoseJson(value)) return this.add({ token: JSON.stringify(value), cleaned: [] }, path)
      for (const [name, item] of Object.entries(value)) {
        if (name.length > 40) this.addText(name, path, depth)
        const step = name.length > 40 ? '…' : name
        this.addJson(item, path ? `${path.slice(-100)}.${step}` : step, depth)
      }
    }
  }

  /** Links the tokens so far to the credentials that they travelled with, if those can be of one request. */
  endRequest() {
    const credentials: Credentials = { cookies: new Map() }
    let isOneRequest = true
    for (const [source, value] of this.#carried) {
      const cookie = /^cookie (.+)/.exec(source)?.[1]
      if (source === AUTHORIZATION) isOneRequest &&= (credentials.authorization ??= value) === value
      else if (cookie && !credentials.cookies.has(cookie)) credentials.cookies.set(cookie, value)
      else if (cookie) isOneRequest &&= credentials.cookies.get(cookie) === value
    }
    if (isOneRequest && credentials.cookies.size > 0) {
      for (const token of [credentials.authorization, ...credentials.cookies.values()]) {
        const found = token && this.#inRequest.get(token)
        if (found) found.credentials = credentials
      }
    }
    this.#inRequest = new Map()
    this.#carried = []
  }
}
