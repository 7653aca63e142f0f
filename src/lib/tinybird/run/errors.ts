import { either, sequence } from '../../text/regexp.ts'
import { shorten } from '../../text/wording.ts'
import type { QueryFailure } from './types.ts'

/** Such as `Code: 153. DB::Exception: Division by zero. (ILLEGAL_DIVISION)`. */
const EXCEPTION = /^Code: (\d+)\. (?:\w+::\w+: )?(.*?)(?: \(([A-Z_\d]+)\))?\s*$/s

/** chdb wraps some errors: `Code: 62. DB::Exception: Code: 62. … (NAME) (version 26.7). (NAME)`. */
const WRAPPED = /^Code: \d+\. DB::Exception: (Code: .*) \(version [^)]*\)\.?(?: \(\w+\))?\s*$/s

export const unwrapError = (message: string) => message.replace(WRAPPED, '$1')

/** From one of these on, a message quotes the whole query or its place in the pipeline. */
const DETAIL = either(
  /\b[Ii]n scope /,
  /While executing /,
  /: while (?:executing|pushing to view) /,
  /Expected one of/,
  /Maybe you meant/,
  /\(at row \d+\)/,
)
const DETAILS = sequence([/[.:]? ?/, DETAIL, /.*/], 's')

/** Offsets into a statement that the user never wrote. */
const POSITION = / at position \d+( \(line \d+, col \d+\))?| \(line \d+, col \d+\)/g

/** The errors that belong to a query. Anything else, a cancellation too, is thrown on. */
export function failureOf(cause: unknown): QueryFailure {
  const [, number, message, code] = EXCEPTION.exec(unwrapError((cause as Error).message)) ?? []
  if (!message || code === 'QUERY_WAS_CANCELLED' || code === 'CANNOT_SCHEDULE_TASK') throw cause
  const hint = /Maybe you meant: \[.*?\]/.exec(message)?.[0] ?? ''
  const brief = message
    .replace(DETAILS, '')
    .replace(POSITION, '')
    .replace(/:? \(while reading the value of key (.*?)\)/, ', in column $1')
    .replace(/[.:\s]*$/, '.')
  return { status: 400, error: `${shorten(brief, 600)} ${hint}`.trim(), code, codeNumber: Number(number) }
}
