import { isError, type Compared, type Finding } from '../../finding.ts'
import { shorten, show } from '../../text/wording.ts'
import type { Check, Checker } from '../verify/types.ts'

/** Fails if any finding is an error; otherwise has the given status. */
export function check(
  name: string,
  actual: string,
  expected: string,
  findings: Finding[] = [],
  status: Check['status'] = 'passed',
): Check {
  const failure = findings.find(isError)
  if (failure) return { name, status: 'failed', actual, expected, findings, reason: failure.code }
  return { name, status, actual, expected, findings }
}

export const skipped = (name: string, actual: string, expected = 'anything') =>
  check(name, actual, expected, [], 'skipped')

/** Without readable claims, a claim is unknown rather than absent. */
export const ofClaims =
  (checker: Checker): Checker =>
  (subject) =>
    subject.token.claims ? checker(subject) : undefined

export const asList = (value: string | readonly string[] = []): string[] =>
  (typeof value === 'string' ? [value] : value).filter(Boolean)

/** A claim's value without JSON's quotes and brackets. */
export function plainValue(value: unknown): string {
  if (value === undefined) return '(none)'
  const items = [value].flat()
  const isText = items.length > 0 && items.every((item) => typeof item === 'string' && item !== '')
  return isText ? shorten(items.join(', ')) : show(value)
}

/** A claim or header member of the token, beside the values that are allowed for it. */
export function claimBeside(name: string, value: unknown, allowed: string[] = [], label = 'You allow'): Compared {
  const own = { actual: plainValue(value), actualLabel: `Token's ${name}` }
  return allowed.length > 0 ? { ...own, expected: plainValue(allowed), expectedLabel: label } : own
}
