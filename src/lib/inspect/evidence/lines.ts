import { unescaped } from './wording.ts'

export interface Line {
  text: string
  start: number
  length: number
}

/** Every refusal has one of these. Looking for them first keeps a long log quick to read. */
const SIGN_OF_FAILURE = new RegExp(
  [
    'err|exception|fail|invalid|incorrect|wrong|bad|expec|expired|unsupp|unknown|unable|unauth|unsigned|unsecured',
    "not|n't|no[ +%]|miss|mismatch|malformed|reject|revoked|requir|must|denied|illegal|exceed|too[ +%]|before|future",
    'mature|active|insufficient|lack|absent|refused|differ|violat|untrusted|disallow|unrecog|prohibit|weak|empty',
    'blacklist|timeout|timed out|aadsts|prior|neither|corrupt|only be|401|403',
  ].join('|'),
  'gi',
)
/** Of a longer line, so much is read on each side of the sign. */
const REACH = 1500
/** So many different lines are read from the start of the text, and as many from its end. */
const MAX_LINES = 100
/** `error_description=Token%20expired` */
const ENCODED_VALUE = /(?<==)[^\s&"=]*(?:%20|\+)[^\s&"]*/g

function lineAround(text: string, at: number, from: number): Line {
  const before = text.slice(Math.max(from, at - REACH), at)
  const start = at - before.length + before.lastIndexOf('\n') + 1
  const after = text.slice(at, at + REACH)
  const end = at + (after.includes('\n') ? after.indexOf('\n') : after.length)
  return { text: text.slice(start, end), start, length: end - start }
}

/** The lines that may report a failure. Of lines that differ only in their numbers, the last few stand for all. */
export function suspiciousLines(text: string): Line[] {
  const lines = new Map<string, Line[]>()
  const sign = new RegExp(SIGN_OF_FAILURE)
  let end = 0
  for (let found = sign.exec(text); found; found = sign.exec(text)) {
    const line = lineAround(text, found.index, end)
    const shape = line.text.replace(/\d+/g, '')
    lines.set(shape, [...(lines.get(shape)?.slice(-4) ?? []), line])
    end = line.start + line.length
    sign.lastIndex = end
  }
  const shapes = [...lines.values()]
  shapes.splice(MAX_LINES, Math.max(0, shapes.length - 2 * MAX_LINES))
  return shapes.flat()
}

/** The messages in a line: those in its URL parameters, and those that JSON has joined with `\n`. */
export function messagesIn({ text }: Line): string[] {
  const encoded = text.match(ENCODED_VALUE) ?? []
  return [...encoded, text.replace(ENCODED_VALUE, '')].flatMap((each) => unescaped(each).split(/\r?\n|\r/))
}
