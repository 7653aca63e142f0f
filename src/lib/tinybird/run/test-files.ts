import { isMap, isSeq, LineCounter, parseDocument } from 'yaml'
import type { Params } from '../endpoint/chain.ts'
import { readRequest } from '../endpoint/read-request.ts'
import type { Location } from '../../finding.ts'
import { stemOf } from '../datafile/paths.ts'
import { isObject, textOf, type JsonObject } from '../../text/json.ts'
import { closest, listOf } from '../../text/wording.ts'

export interface TestCase {
  name: string
  /** From the file's name. */
  pipe: string
  location: Location
  params: Params
  status: number
  /** Undefined where only the status is checked. */
  expected?: string
  /** Why the test cannot be run. */
  problem?: string
}

const KEYS = ['name', 'description', 'parameters', 'expected_http_status', 'expected_result']
/** If these were ignored, a test would check less than its author thinks. */
const MEANT_AS_A_FIELD = /^(expect|param)|^(results?|rows|output|response|(http_)?status(_code)?)$/i

function paramsOf(parameters: unknown): Params | undefined {
  if (isObject(parameters)) return parameters
  return typeof parameters === 'string' ? readRequest(parameters).params : undefined
}

function readCase(fields: JsonObject) {
  const { parameters = '', expected_result: expected, expected_http_status: status = '200' } = fields
  const misspelt = Object.keys(fields).find(
    (key) => !KEYS.includes(key) && (MEANT_AS_A_FIELD.test(key) || closest(key, KEYS)),
  )
  if (misspelt) return { problem: `${misspelt} is not a field of a test. They are ${listOf(KEYS)}.` }
  const params = paramsOf(parameters)
  if (!params) return { problem: 'parameters must be a query string, such as a=1&b=2.' }
  if (!/^\d{3}$/.test(textOf(status) ?? '')) return { problem: 'expected_http_status must be a number such as 200.' }
  if (typeof expected === 'object')
    return { problem: 'expected_result must be text: write "|", then a JSON row a line.' }
  return { params, status: Number(status), expected: textOf(expected) }
}

/** A file or an entry that cannot be read comes out as a test with a problem, so that it fails rather than vanishes. */
export function readTests(file: string, text: string): TestCase[] {
  const pipe = stemOf(file)
  const lineCounter = new LineCounter()
  // Failsafe, so that every scalar stays the text that was written.
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false })
  function at(from: number, name: string): TestCase {
    const { line, col: column } = lineCounter.linePos(from)
    return { name, pipe, params: {}, status: 200, location: { file, line, column, range: { from, to: from } } }
  }
  const [error] = document.errors
  if (error?.code === 'MULTIPLE_DOCS')
    return [{ ...at(error.pos[0], pipe), problem: 'The file must be one list of tests. Remove this "---" line.' }]
  if (error) return [{ ...at(error.pos[0], pipe), problem: `The file is not valid YAML: ${error.message}.` }]
  if (document.contents === null) return []
  if (!isSeq(document.contents))
    return [{ ...at(0, pipe), problem: 'The file must be a list of tests, each starting with "- name:".' }]
  return document.contents.items.map((item, i) => {
    const unnamed = at(item.range[0], `Test ${i + 1}`)
    try {
      const fields = isMap(item) ? (item.toJS(document) as JsonObject) : {}
      const name = textOf(fields.name)
      return name ? { ...unnamed, name, ...readCase(fields) } : { ...unnamed, problem: 'A test needs a name.' }
    } catch (cause) {
      return { ...unnamed, problem: `${(cause as Error).message}.` }
    }
  })
}
