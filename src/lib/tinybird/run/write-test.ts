import { isTestFile, stemOf } from '../datafile/paths.ts'
import { readTests, type TestCase } from './test-files.ts'

export interface NewTest {
  name: string
  description?: string
  /** A query string. */
  parameters: string
  status: number
  /** A JSON row a line, or the error. */
  expected: string
}

/** Tinybird reads YAML 1.1, which refuses these or takes them for line breaks, even between quotes. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g
/** Text that needs no quotes, such as `org_id=a&limit=2`, unless YAML 1.1 takes it for a boolean or null. */
const PLAIN = /^[a-z_](?:[\w=&%+*.,-]|[: ](?=\w))*$/i
const KEYWORD = /^(y|n|yes|no|on|off|true|false|null)$/i
/** Lines that each start a JSON object and can stand in a `|` block. */
const ROWS = /^(?:\{[^\p{Cc}\p{Cs}]*\n)+$/u

/** Commas and colons stay as they are, to be read. */
export const queryStringOf = (pairs: [name: string, value: string][]) =>
  new URLSearchParams(pairs).toString().replace(/%2C|%3A/g, decodeURIComponent)

function scalar(text: string): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return PLAIN.test(text) && !KEYWORD.test(text) ? text : JSON.stringify(text).replace(UNPRINTABLE, escaped)
}

function entryLines({ name, description, parameters, status, expected }: NewTest): string[] {
  const isBlock = ROWS.test(expected) && expected.search(UNPRINTABLE) < 0
  const rows = isBlock ? expected.split('\n').slice(0, -1) : []
  return [
    `- name: ${scalar(name)}`,
    ...(description ? [`  description: ${scalar(description)}`] : []),
    ...(status === 200 ? [] : [`  expected_http_status: ${status}`]),
    `  parameters: ${scalar(parameters)}`,
    `  expected_result: ${isBlock ? '|' : scalar(expected)}`,
    ...rows.map((row) => `    ${row}`),
  ]
}

/** The file's text with one more test at its end. Throws where that would change or break what it has. */
export function withTest(path: string, text: string, test: NewTest): string {
  const before = readTests(path, text)
  if (!test.name) throw new Error('A test needs a name.')
  if (before.some(({ name, problem }) => name === test.name && !problem))
    throw new Error(`${path} has a test named ${test.name} already.`)
  const indent = /^( *)-(?:\s|$)/m.exec(text)?.[1] ?? ''
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n'
  const entry = entryLines(test)
    .map((line) => indent + line + lineEnd)
    .join('')
  const ended = text === '' || text.endsWith('\n') ? text : text + lineEnd
  // A blank line reads better, but would become part of a "|+" block.
  const gaps = /\S[^\n]*\n$/.test(ended) ? [lineEnd, ''] : ['']
  const isIntact = (after: TestCase[]) =>
    after.at(-1)?.expected === test.expected && JSON.stringify(after.slice(0, -1)) === JSON.stringify(before)
  const written = gaps.map((gap) => ended + gap + entry).find((each) => isIntact(readTests(path, each)))
  if (written) return written
  const reason = before[0]?.problem ?? 'It must end in a list of tests, each starting with "- name:".'
  throw new Error(`Nothing can be added to ${path}. ${reason}`)
}

/** The file that has a pipe's tests, or the one to make for them. */
export function testFileOf(pipe: string, paths: string[]): string {
  const files = paths.filter(isTestFile)
  const own = files.find((path) => stemOf(path) === stemOf(pipe))
  const root = /^(.*\/)?(?:endpoints|pipes)\//.exec(pipe)?.[1] ?? ''
  const folder = files.find((path) => path.startsWith(root))?.replace(/((?:^|\/)tests\/).*/i, '$1')
  return own ?? `${folder ?? `${root}tests/`}${stemOf(pipe)}.yaml`
}
