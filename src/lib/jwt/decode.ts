import type { GeneralJWE } from 'jose'
import { isError, warning, type Finding } from '../finding.ts'
import { memo } from '../memo.ts'
import { base64ToBinary, base64ToText, salvageBase64 } from '../text/bytes.ts'
import { isObject, parseObject, textOf, type JsonObject } from '../text/json.ts'
import { count } from '../text/wording.ts'
import {
  encodingProblems,
  jsonProblem,
  jsonSurprises,
  malformed,
  readJsonSegment,
  truncated,
  type Segment,
} from './segment.ts'
import type { EncryptedToken, Signature, SignedToken } from './types.ts'

type Payload = Pick<SignedToken, 'payloadText' | 'claims' | 'problems' | 'isCompressed'>

/** A payload may be any bytes, unless the header or its own first character promises JSON. */
export function readPayloadText(payloadText: string | undefined, header: JsonObject): Payload {
  const claims = parseObject(payloadText)
  if (payloadText !== undefined && claims) {
    return { payloadText, claims, problems: jsonSurprises('payload', payloadText, claims) }
  }
  const isNested = /^(application\/)?(jwt|jose)/i.test(textOf(header.cty) ?? '')
  if (!isNested && (/jwt$/i.test(textOf(header.typ) ?? '') || /^\s*\{\s*"/.test(payloadText ?? ''))) {
    const problem =
      payloadText === undefined ? malformed('The payload is not text.') : jsonProblem('payload', payloadText)
    const fix = 'A JWT must hold a JSON object. If the signature is valid, the fault is in the code that signed it.'
    return { payloadText, problems: [isError(problem) ? { ...problem, fix } : problem] }
  }
  const form = payloadText === undefined ? 'binary data' : 'not a JSON object'
  const message = `The payload is ${form}, so no claim was checked.`
  return { payloadText, problems: [warning('payload-not-json', message)] }
}

function readPayload(encoded: string | undefined, header: JsonObject): Payload {
  if (encoded === undefined) return { problems: [] }
  if (header.b64 === false) return readPayloadText(encoded, header)
  const text = base64ToText(encoded)
  if (header.zip !== undefined && !parseObject(text))
    return { isCompressed: true, problems: encodingProblems('payload', encoded) }
  if (text === undefined && (encoded.startsWith('eyJ') || base64ToBinary(encoded) === undefined)) {
    const { text: payloadText, problems } = readJsonSegment('payload', encoded)
    return { payloadText, problems }
  }
  const payload = readPayloadText(text, header)
  return { ...payload, problems: [...encodingProblems('payload', encoded), ...payload.problems] }
}

function whereCut(partCount: number, first: JsonObject, isFirstWhole: boolean, isSecondWhole: boolean): string {
  if (partCount === 1) return `The token stops ${isFirstWhole ? 'after' : 'inside'} its header`
  const startsAtPayload = isFirstWhole && !isSecondWhole && !first.alg && !first.typ
  if (startsAtPayload) return 'The header is missing'
  return `The token stops ${isSecondWhole ? 'after' : 'inside'} its payload`
}

/** One issuer's tokens all have the same header. */
const latestHeader = memo<Segment>()

function decodeCompactJws(text: string, parts: string[]): SignedToken {
  const [encodedHeader = '', encodedPayload, signature = ''] = parts
  const {
    text: headerText,
    object: header = {},
    problems: headerProblems,
  } = latestHeader([encodedHeader], () => readJsonSegment('header', encodedHeader))
  const payload = encodedPayload || undefined
  const { payloadText, claims, isCompressed, problems: payloadProblems } = readPayload(payload, header)
  let problems = [...headerProblems, ...payloadProblems, ...encodingProblems('signature', signature)]

  if (parts.length < 3) {
    const cut = whereCut(parts.length, header, headerProblems.length === 0, claims !== undefined)
    problems = [truncated(`${cut}: it has ${count(parts.length, 'part')} of the 3 that a JWT needs.`)]
  } else if (parts.length > 3) {
    problems.unshift(malformed(`The token has ${parts.length} parts. A signed token has 3 and an encrypted one has 5.`))
  }
  return {
    format: 'jws',
    compact: true,
    text,
    header,
    headerText,
    payload,
    payloadText: payloadText ?? (parts.length === 2 ? salvageBase64(payload ?? '') : undefined),
    claims,
    isCompressed,
    signatures: parts.length === 3 ? [{ protected: encodedHeader, header, signature }] : [],
    problems,
  }
}

function decodeCompactJwe(text: string, parts: string[]): EncryptedToken {
  const [encodedHeader = '', encrypted_key, iv, ciphertext = '', tag] = parts
  const { text: headerText, object: header = {}, problems } = readJsonSegment('header', encodedHeader)
  if (parts.length !== 5 || !tag) {
    const message = `An encrypted token needs 5 parts. This one has ${parts.length}${tag === '' ? ', and the last is empty' : ''}.`
    return {
      format: 'jwe',
      text,
      header,
      headerText,
      problems: [parts.length > 5 ? malformed(message) : truncated(message)],
    }
  }
  const recipients = [encrypted_key ? { encrypted_key } : {}]
  const jwe = { protected: encodedHeader, iv: iv || undefined, ciphertext, tag, recipients }
  return { format: 'jwe', text, header, headerText, jwe, problems }
}

const objectOf = (value: unknown) => (isObject(value) ? value : undefined)

function readProtected(encoded: unknown, problems: Finding[]): JsonObject {
  if (typeof encoded !== 'string') return {}
  const segment = readJsonSegment('protected header', encoded)
  problems.push(...segment.problems)
  return segment.object ?? {}
}

function decodeJsonJws(text: string, json: JsonObject): SignedToken {
  const problems: Finding[] = []
  const entries: unknown[] = Array.isArray(json.signatures) ? json.signatures : [json]
  const signatures = entries.filter(isObject).map((entry): Signature => {
    const unprotected = objectOf(entry.header)
    const header = { ...unprotected, ...readProtected(entry.protected, problems) }
    return { protected: textOf(entry.protected), unprotected, header, signature: textOf(entry.signature) ?? '' }
  })
  if (signatures.length === 0) problems.push(malformed('The list of signatures is empty.'))
  const header = signatures[0]?.header ?? {}
  const payload = textOf(json.payload)
  const content = readPayload(payload, header)
  problems.push(...content.problems)
  const headerText = JSON.stringify(header)
  return { format: 'jws', compact: false, text, header, headerText, payload, signatures, ...content, problems }
}

function decodeJsonJwe(text: string, json: JsonObject): EncryptedToken {
  const problems: Finding[] = []
  const entries: unknown[] = Array.isArray(json.recipients) ? json.recipients : [json]
  const recipients = entries.filter(isObject).map(({ header, encrypted_key }) => ({ header, encrypted_key }))
  const shared = { ...objectOf(json.unprotected), ...readProtected(json.protected, problems) }
  const header = { ...objectOf(recipients[0]?.header), ...shared }
  // jose checks the type of each member when it decrypts.
  const jwe = { ...json, recipients } as GeneralJWE
  return { format: 'jwe', text, header, headerText: JSON.stringify(header), jwe, problems }
}

/** Splits a token into its parts. Checks nothing but their encoding. */
export function decodeToken(text: string): SignedToken | EncryptedToken {
  if (text.startsWith('{')) {
    const json = parseObject(text) ?? {}
    return 'ciphertext' in json ? decodeJsonJwe(text, json) : decodeJsonJws(text, json)
  }
  const [compact = '', ...presented] = /\.[\w-]*~/.test(text) ? text.split('~') : [text]
  const parts = compact.split('.')
  const signed = decodeCompactJws(text, parts)
  if (presented.length > 0) return { ...signed, presented }
  return typeof signed.header.enc === 'string' && !signed.claims ? decodeCompactJwe(text, parts) : signed
}
