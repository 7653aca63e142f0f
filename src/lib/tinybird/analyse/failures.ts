/* What ClickHouse's errors mean. An error is the SQL's own fault, unless it is of a kind that is listed here. */
import { error, info, type Finding, type Location } from '../../finding.ts'
import { at } from '../datafile/source.ts'
import type { QueryFailure } from '../run/types.ts'

const UNKNOWN_COLUMN = [
  'UNKNOWN_IDENTIFIER',
  'NOT_FOUND_COLUMN_IN_BLOCK',
  'NO_SUCH_COLUMN_IN_TABLE',
  'THERE_IS_NO_COLUMN',
]
const WRONG_TYPE = ['NO_COMMON_TYPE', 'TYPE_MISMATCH', 'CANNOT_CONVERT_TYPE', 'INCOMPATIBLE_TYPE_OF_JOIN']

/** How the codes start that say more of this ClickHouse, or of what it lacks, than of the SQL. */
const BEYOND_US = [
  ...['UNKNOWN_TABLE', 'UNKNOWN_DATABASE', 'UNKNOWN_FUNCTION', 'UNKNOWN_AGGREGATE_FUNCTION'],
  ...['UNKNOWN_SETTING', 'UNKNOWN_QUERY_PARAMETER', 'UNKNOWN_STORAGE', 'CLUSTER_DOESNT_EXIST'],
  ...['REFUSED_BY_TOKENSCOPE', 'READONLY', 'ACCESS_DENIED', 'FUNCTION_NOT_ALLOWED', 'SUPPORT_IS_DISABLED'],
  ...['NOT_IMPLEMENTED', 'DEPRECATED_', 'SUSPICIOUS_', 'LOGICAL_ERROR', 'STD_EXCEPTION', 'INDEX_NOT_USED'],
  ...['MEMORY_LIMIT', 'TIMEOUT_', 'TOO_DEEP_', 'TOO_BIG_', 'TOO_SLOW', 'TOO_MANY_ROWS', 'TOO_MANY_BYTES'],
]
/** How the codes start that another value might avoid. */
const ABOUT_A_VALUE = [
  ...['CANNOT_PARSE_', 'CANNOT_READ_', 'CANNOT_INSERT_NULL', 'CANNOT_COMPILE_REGEXP', 'ATTEMPT_TO_READ_AFTER_EOF'],
  ...['BAD_', 'INCORRECT_', 'ARGUMENT_OUT_OF_BOUND', 'VALUE_IS_OUT_OF_RANGE', 'UNKNOWN_ELEMENT_OF_ENUM'],
  ...['ILLEGAL_DIVISION', 'ILLEGAL_INDEX', 'DECIMAL_OVERFLOW', 'TOO_LARGE_', 'SIZES_OF_', 'FUNCTION_THROW_IF'],
  ...['INVALID_WITH_FILL_EXPRESSION', 'ZERO_ARRAY_OR_TUPLE_INDEX', 'EMPTY_DATA_PASSED'],
]

/** Text that is compared with a column of another type fails with that type's own code. */
const WRONG_LITERAL = /while converting '.*' to \w/

export const isColumnFailure = ({ code = '' }: QueryFailure) => UNKNOWN_COLUMN.includes(code)

export const isTypeFailure = ({ code = '', error: message }: QueryFailure) =>
  WRONG_TYPE.includes(code) || code.startsWith('ILLEGAL_TYPE_OF_') || WRONG_LITERAL.test(message)

const startsWithAny = (code: string, starts: string[]) => starts.some((start) => code.startsWith(start))

/** A failure without a code, such as a timeout, is ours too. */
export const isBeyondUs = ({ code }: QueryFailure) => code === undefined || startsWithAny(code, BEYOND_US)

export const isAboutValue = (failure: QueryFailure) =>
  startsWithAny(failure.code ?? '', ABOUT_A_VALUE) && !isTypeFailure(failure)

export const lacksTable = ({ code }: QueryFailure) => code === 'UNKNOWN_TABLE' || code === 'UNKNOWN_DATABASE'

/** "Syntax error: failed (=): = 1 ORDER BY k" gives the token at which parsing stopped, and the SQL from there on. */
const SYNTAX_ERROR = /^Syntax error: failed \((.+?)\): (.*)/s
/** All that follows a node's own SQL in our query. */
const OUR_ENDING = /^(\)\s*LIMIT 0)?\.?$/

/** Where parsing stopped. Without `rest`, it was at the end of the node. */
export function syntaxErrorIn({ error: message }: QueryFailure): { token: string; rest?: string } | undefined {
  const [, token, rest = ''] = SYNTAX_ERROR.exec(message) ?? []
  if (token === undefined) return undefined
  return OUR_ENDING.test(rest) ? { token } : { token, rest }
}

/** ClickHouse's message, without its inner names for things. */
export function plainMessage(failure: QueryFailure): string {
  const syntax = syntaxErrorIn(failure)
  if (syntax) return syntax.rest ? `Syntax error at \`${syntax.token}\`.` : 'Syntax error: the SQL ends too early.'
  return failure.error
    .replace(/\s+/g, ' ')
    .replace('expression or function identifier', 'expression identifier')
    .replace(/\bproject\.(?=\w)|__table\d+\./g, '')
}

/** For a failure that is the SQL's own fault. */
export function errorFor(failure: QueryFailure, fix?: string): Finding {
  const message = plainMessage(failure)
  if (isColumnFailure(failure)) return error('sql-column-unknown', message, fix)
  return error(isTypeFailure(failure) ? 'sql-type' : 'sql-invalid', message, fix)
}

export const notChecked = (location: Location, reason: string) =>
  at(location, info('sql-not-checked', `Not checked: ${reason}`))

/** `$NAME` or `${NAME}`. */
const VARIABLE = /\$\{?([A-Za-z_]\w*)/

/** Why a syntax error in this text may be none in Tinybird, which fills variables in first. */
export function unsetVariableIn(text: string): string | undefined {
  const name = VARIABLE.exec(text)?.[1]
  return name && `$${name} has no value.`
}
