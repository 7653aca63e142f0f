import { parseTree } from 'jsonc-parser'
import { indented, layOut } from '../text/json-layout.ts'
import { parseObject } from '../text/json.ts'
import { sourceOf } from '../text/position.ts'
import { fromUnixSeconds } from '../text/time.ts'
import { issuedAtMs } from '../jwt/checks/time.ts'
import type { TokenReport } from './types.ts'
import { VENDORS } from './vendors.ts'
import { CLAIM_MEANINGS, HEADER_MEANINGS, type Meanings } from '../jwt/meanings.ts'

export interface FieldRow {
  name: string
  /** JSON with the token's own digits. */
  value: string
  meaning: string[]
  /** A later field of the same name wins. */
  overridden: boolean
}

export interface ExplainedPart {
  rows: FieldRow[]
  /** Indented if it is a JSON object, else as it is. */
  text: string
}

export interface TimeMark {
  claim: 'iat' | 'nbf' | 'exp'
  at: number
}

export interface Explanation {
  header?: ExplainedPart
  payload?: ExplainedPart
  /** An SD-JWT's claims with its disclosures put in. */
  disclosed?: ExplainedPart
  /** JSON of the object that Clerk's SDK would hand the backend. */
  backendObject?: string
  marks: TimeMark[]
  issuedAt?: number
}

const MAX_ROWS = 500

function explainPart(text: string | undefined, meanings: Meanings, nowMs: number): ExplainedPart | undefined {
  const object = parseObject(text)
  if (!text || !object) return text ? { rows: [], text } : undefined
  const fields = (parseTree(text)?.children ?? []).map(({ children = [] }) => children)
  const lastAt = new Map(fields.map(([name], i) => [name!.value as string, i]))
  const rows = fields.slice(0, MAX_ROWS).map(([key, value], i): FieldRow => {
    const name = key!.value as string
    const overridden = lastAt.get(name) !== i
    const known = Object.hasOwn(meanings, name) ? meanings[name]! : undefined
    const meaning = typeof known === 'function' ? known(object[name], object, nowMs) : [known ?? []].flat()
    return {
      name,
      value: layOut(sourceOf(text, value!), 'spaced'),
      meaning: overridden ? ['Repeated below; the last one counts'] : meaning,
      overridden,
    }
  })
  if (fields.length > MAX_ROWS)
    rows.push({ name: '…', value: '', meaning: ['The JSON view has the rest'], overridden: false })
  return { rows, text: indented(text) }
}

/** A report's parts in the form that people read. */
export function explain(report: TokenReport): Explanation {
  const { headerText, payloadText, kind, judgedAt } = report
  const vendor = VENDORS.find(({ name }) => name === report.issuer?.name)
  const meanings = vendor?.meanings?.(kind)
  const claims = parseObject(payloadText)
  const marks = (['nbf', 'iat', 'exp'] as const).flatMap((claim) => {
    const at = fromUnixSeconds(claims?.[claim])
    return at === undefined ? [] : [{ claim, at }]
  })
  const handed = claims && vendor?.backendObject?.(report, claims)
  return {
    header: explainPart(headerText, { ...HEADER_MEANINGS, ...meanings?.header }, judgedAt),
    payload: explainPart(payloadText, { ...CLAIM_MEANINGS, ...meanings?.claims }, judgedAt),
    disclosed: explainPart(report.disclosedText, CLAIM_MEANINGS, judgedAt),
    backendObject: handed && JSON.stringify(handed, null, 2),
    marks,
    issuedAt: claims && issuedAtMs(claims),
  }
}
