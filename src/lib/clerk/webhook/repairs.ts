import { layOut, type Layout } from '../../text/json-layout.ts'
import { isObject, parseJson } from '../../text/json.ts'

export interface Repair {
  /** What was done to the pasted body, each completing "with …". */
  steps: string[]
  body: string
  /** The body had to be serialized again, not just have its line ends changed. */
  isReserialized: boolean
}

type Change = [step: string, apply: (body: string) => string]

const asEscape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
const inLayout = (step: string, layout: Layout): Change => [step, (body) => layOut(body, layout)]

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys)
  if (!isObject(value)) return value
  const names = Object.keys(value).sort()
  return Object.fromEntries(names.map((name) => [name, withSortedKeys(value[name])]))
}

function sortedIfUnsorted(body: string): string {
  const json = parseJson(body)
  const sorted = JSON.stringify(withSortedKeys(json))
  return sorted === JSON.stringify(json) ? body : sorted
}

const LINE_CHANGES: Change[][] = [
  [
    ['LF line ends', (body) => body.replaceAll('\r\n', '\n')],
    ['CRLF line ends', (body) => body.replace(/\r?\n/g, '\r\n')],
  ],
  [
    ['no white space around it', (body) => body.trim()],
    ['a line break at its end', (body) => `${body.trim()}\n`],
    ['CRLF at its end', (body) => `${body.trim()}\r\n`],
  ],
]

const JSON_CHANGES: Change[][] = [
  [['its keys sorted', sortedIfUnsorted]],
  [
    inLayout('no white space in its JSON', 'compact'),
    inLayout('a space after each comma and colon', 'spaced'),
    inLayout('an indent of 2', { indent: '  ' }),
    inLayout('an indent of 4', { indent: '    ' }),
  ],
  [
    ['<, > and & escaped, as Go does', (body) => body.replace(/[<>&\u2028\u2029]/g, asEscape)],
    ['non-ASCII characters escaped', (body) => body.replace(/[\u0080-\uffff]/g, asEscape)],
    [
      'its needless escapes undone',
      (body) => body.replace(/"(?:[^"\\]|\\.)*"/g, (literal) => JSON.stringify(JSON.parse(literal))),
    ],
  ],
]

/** The repairs, and each of them with one of the changes. Of two with the same body, the earlier stays. */
function withOneOf(changes: Change[], repairs: Repair[], reserializes: boolean): Repair[] {
  const byBody = new Map(repairs.map((repair) => [repair.body, repair]))
  for (const repair of repairs) {
    const isReserialized = reserializes || repair.isReserialized
    for (const [step, apply] of changes) {
      const body = apply(repair.body)
      if (!byBody.has(body)) byBody.set(body, { body, steps: [...repair.steps, step], isReserialized })
    }
  }
  return [...byBody.values()]
}

/** At most one change from each group, in every combination. */
const combine = (starts: Repair[], groups: Change[][], reserializes: boolean) =>
  groups.reduce((repairs, changes) => withOneOf(changes, repairs, reserializes), starts)

/** What the body may have been before a framework, an editor or a clipboard changed it. The simplest come first. */
export function repairsOf(body: string): Repair[] {
  const json = parseJson(body.trim())
  const starts: Repair[] = [{ body, steps: [], isReserialized: false }]
  if (typeof json === 'string')
    starts.push({ body: json, steps: ['its outer quotes removed (it was stringified twice)'], isReserialized: true })
  const serialized =
    isObject(json) || Array.isArray(json)
      ? combine([{ ...starts[0]!, body: body.trim() }], JSON_CHANGES, true).slice(1)
      : []
  return [starts, serialized]
    .flatMap((bodies) => combine(bodies, LINE_CHANGES, false).sort((a, b) => a.steps.length - b.steps.length))
    .filter((repair) => repair.body !== body)
}
