import { typeError } from '../errors.ts'
import { magnitude } from '../python/numbers.ts'
import { str } from '../python/repr.ts'
import { type Moment, strptime } from '../python/strptime.ts'
import { isTruthy, Placeholder, typeName, type Value } from '../python/values.ts'
import { badValue, type CallContext, missingParameter } from './call-context.ts'

function readMoment(date: Value, formats: string[]): Moment | undefined {
  if (typeName(date) !== 'str') return undefined
  return formats.map((format) => strptime(str(date), format)).find((moment) => moment !== undefined)
}

export const dateDiff =
  (unitSeconds: number, defaultFormat = '%Y-%m-%d %H:%M:%S') =>
  (
    context: CallContext,
    a: Value,
    b: Value,
    format: Value = defaultFormat,
    standIn: Value = null,
    backupFormat: Value = null,
    noneIfError: Value = false,
  ): Value => {
    // `default` never replaces a date that a request leaves out or gets wrong.
    if (a instanceof Placeholder || b instanceof Placeholder) return isTruthy(standIn) ? standIn : 0n
    const formats = [format, backupFormat].filter(isTruthy).map(str)
    const first = readMoment(a, formats)
    const second = readMoment(b, formats)
    if (first && second && first.hasZone === second.hasZone) {
      return magnitude(first.microseconds - second.microseconds) / (BigInt(unitSeconds) * 1_000_000n)
    }
    if (isTruthy(noneIfError)) return null
    if (first && second) throw typeError("can't subtract offset-naive and offset-aware datetimes")
    const [date, argument] = first ? [b, 1] : [a, 0]
    const message = `invalid date format in function \`${context.name}\`, it must be ${formats.join(' or ')}`
    if (date === null) throw missingParameter(context, message, undefined, argument)
    throw badValue(context, message, date, `a real date in the format ${formats.join(' or ')}`, argument)
  }
