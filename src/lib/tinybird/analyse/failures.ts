/* What ClickHouse's errors mean. Only some are the SQL's own fault: others come from this ClickHouse, or what it lacks. */
import { error, info, type Finding, type Location } from '../../finding.ts'
import { at } from '../datafile/source.ts'
import type { QueryFailure } from '../run/types.ts'

const UNKNOWN_COLUMN = ['UNKNOWN_IDENTIFIER', 'NOT_FOUND_COLUMN_IN_BLOCK', 'NO_SUCH_COLUMN_IN_TABLE', 'THERE_IS_NO_COLUMN']
const WRONG_TYPE = ['NO_COMMON_TYPE', 'TYPE_MISMATCH', 'CANNOT_CONVERT_TYPE', 'INCOMPATIBLE_TYPE_OF_JOIN']
const INVALID = [
  'SYNTAX_ERROR',
  'NOT_AN_AGGREGATE',
  'ILLEGAL_AGGREGATION',
  'ILLEGAL_FINAL',
  'ILLEGAL_PREWHERE',
  'INVALID_JOIN_ON_EXPRESSION',
  'INVALID_LIMIT_EXPRESSION',
  'NUMBER_OF_ARGUMENTS_DOESNT_MATCH',
  'TOO_FEW_ARGUMENTS_FOR_FUNCTION',
  'TOO_MANY_ARGUMENTS_FOR_FUNCTION',
  'UNION_ALL_RESULT_STRUCTURES_MISMATCH',
  'MULTIPLE_EXPRESSIONS_FOR_ALIAS',
  'CYCLIC_ALIASES',
]

/** Text that is compared with a column of another type fails with that type's own code. */
const WRONG_LITERAL = /while converting '.*' to \w/

export const isColumnFailure = ({ code = '' }: QueryFailure) => UNKNOWN_COLUMN.includes(code)

export const isTypeFailure = ({ code = '', error: message }: QueryFailure) =>
  WRONG_TYPE.includes(code) || code.startsWith('ILLEGAL_TYPE_OF_') || WRONG_LITERAL.test(message)

const isInvalid = ({ code = '' }: QueryFailure) => INVALID.includes(code) || code.startsWith('AMBIGUOUS_')

export const isFaultOfSql = (failure: QueryFailure) =>
  isColumnFailure(failure) || isTypeFailure(failure) || isInvalid(failure)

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
    .replace(/: while executing .*/is, '.')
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
