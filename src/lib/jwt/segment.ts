import { printParseErrorCode, visit, type ParseErrorCode } from 'jsonc-parser'
import { error, warning, type Finding } from '../finding.ts'
import { base64ToText, salvageBase64 } from '../text/bytes.ts'
import { isTooDeep, MAX_JSON_DEPTH, parseObject, type JsonObject } from '../text/json.ts'
import { show, shorten } from '../text/wording.ts'

export interface Segment {
  text?: string
  object?: JsonObject
  problems: Finding[]
}

const COPY_AGAIN = 'Copy the token again from its source, whole and unedited.'

export const malformed = (message: string, fix = COPY_AGAIN) => error('token-malformed', message, fix)

export const truncated = (message: string) =>
  error('token-truncated', message, 'Copy the whole token: logs, consoles and table cells often cut long values short.')

export function encodingProblems(part: string, encoded: string): Finding[] {
  const stray = /[^\w-]/.exec(encoded)
  if (!stray) return []
  if (/^={1,2}$/.test(encoded.slice(stray.index))) {
    const message = `The ${part} ends in "=" padding, which strict verifiers refuse.`
    return [warning('token-padded', message, 'Encode each part as base64url without padding.')]
  }
  const found = `The ${part} has ${show(stray[0])} at character ${stray.index + 1}`
  if (!'+/'.includes(stray[0])) return [malformed(`${found}, which is not base64url.`)]
  return [malformed(`${found}: it is base64, not base64url.`, 'Have the signer write "-" for "+" and "_" for "/".')]
}

export const parseErrorInWords = (code: ParseErrorCode) =>
  printParseErrorCode(code)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase()

/** Says why text that should be a JSON object is not one. */
export function jsonProblem(part: string, text: string): Finding {
  if (isTooDeep(text)) {
    const message = `The ${part} is nested deeper than the limit of ${MAX_JSON_DEPTH} levels.`
    return warning('input-too-deep', message, 'Its fields cannot be checked here.')
  }
  let cause = 'is JSON, but not an object'
  let first = true
  const onError = (code: ParseErrorCode, offset: number) => {
    if (first) cause = `is not valid JSON (${parseErrorInWords(code)} at character ${offset + 1})`
    first = false
  }
  visit(text, { onError }, { disallowComments: true })
  return malformed(`The ${part} ${cause}.`)
}

/** JSON.parse hides repeated names and rounds long integers. */
export function jsonSurprises(part: string, text: string, parsed: JsonObject): Finding[] {
  if (JSON.stringify(parsed) === text && !/\d{16}/.test(text)) return []
  const findings = new Map<string, Finding>()
  const open: Set<string>[] = []
  visit(text, {
    onObjectBegin() {
      open.push(new Set())
    },
    onObjectEnd() {
      open.pop()
    },
    onObjectProperty(name) {
      if (open.at(-1)?.has(name)) {
        const message = `The ${part} has ${show(name)} more than once. We use the last one, as most parsers do, but some use the first or refuse the token.`
        findings.set(`name ${name}`, warning('claim-duplicate', message, 'Have the signer write each name once.'))
      }
      open.at(-1)?.add(name)
    },
    onLiteralValue(value: unknown, offset, length) {
      const digits = text.slice(offset, offset + length)
      if (typeof value !== 'number' || Number.isSafeInteger(value) || !/^-?\d+$/.test(digits)) return
      const message = `${shorten(digits)} is too long for a JavaScript number, so JSON.parse may round it.`
      findings.set(digits, warning('integer-unsafe', message, 'Send long ids as strings.'))
    },
  })
  return [...findings.values()].slice(0, 20)
}

/** Reads a base64url part that should hold a JSON object, and keeps what it can of a broken one. */
export function readJsonSegment(part: string, encoded: string): Segment {
  const problems = encodingProblems(part, encoded)
  const text = base64ToText(encoded)
  const object = parseObject(text)
  if (text !== undefined && object)
    return { text, object, problems: [...problems, ...jsonSurprises(part, text, object)] }
  if (encoded === '') return { problems: [malformed(`The ${part} is empty.`)] }
  if (text !== undefined) return { text, problems: [...problems, jsonProblem(part, text)] }
  const cause = encoded.length % 4 === 1 ? 'has lost or gained a character' : 'does not decode to UTF-8 text'
  return { text: salvageBase64(encoded), problems: [...problems, malformed(`The ${part} ${cause}.`)] }
}
