import { TEMPLATE_FUNCTIONS } from './function-help.ts'
import { isCallee, type Mention } from './mentions.ts'
import { MISSPELLED_CONSTANTS, NEVER_ABSENT_NAMES } from './names.ts'
import { isParameter } from './parameters.ts'
import type { Template } from './parse.ts'
import type { Request } from './request.ts'
import type { RenderFailure } from './types.ts'

type Hint = Partial<Pick<RenderFailure, 'kind' | 'parameter' | 'cause'>>

const SHOWS_A_BUILTIN = /<class |<built-in |'type'|'function'/

const parameterNames = (mentions: Mention[]) => mentions.filter(isParameter).map(({ node }) => node.name)

function builtinHint({ error, cause }: RenderFailure, absent: Mention[]): Hint | undefined {
  const parameter = parameterNames(absent).find((name) => NEVER_ABSENT_NAMES.has(name))
  if (!parameter || !SHOWS_A_BUILTIN.test(error + cause)) return undefined
  const problem = `The request has no \`${parameter}\`, so the name means Python's builtin and no default applies.`
  return { parameter, cause: `${problem} Rename the parameter.` }
}

function noneHint({ error, cause }: RenderFailure, absent: Mention[]): Hint | undefined {
  if (!error.includes("'NoneType'")) return undefined
  const called = absent.filter(isCallee).map(({ node }) => node.name)
  const unknown = called.find((name) => !TEMPLATE_FUNCTIONS.has(name) && !NEVER_ABSENT_NAMES.has(name))
  if (unknown) return { cause: `There is no function \`${unknown}\`.` }

  const [parameter] = parameterNames(absent)
  if (parameter === 'loop') {
    return { cause: "`loop` is Jinja's; Tinybird has no such variable. Use enumerate() or enumerate_with_last()." }
  }
  if (parameter) {
    const hint = `The request has no \`${parameter}\`, so it is None here. Send it, or check defined(${parameter}) first.`
    return { kind: 'missing-parameter', parameter, cause: hint }
  }
  const hasMisspelling = absent.some(({ node }) => MISSPELLED_CONSTANTS.has(node.name))
  return hasMisspelling ? { cause: `${cause} Python's constants are True, False and None.` } : undefined
}

function textAsNumberHint({ error }: RenderFailure, sent: Mention[]): Hint | undefined {
  const parameter = sent.find(({ parent }) => parent?.kind !== 'call')?.node.name
  if (!parameter || !error.includes("'str'") || !/'int'|'float'/.test(error)) return undefined
  const cause = `\`${parameter}\` arrives as text and is used as a number. Give it a type, as in Int32(${parameter}).`
  return { parameter, cause }
}

/** Python's errors name types, not parameters. This finds the parameter behind one and says what to do about it. */
export function withHint(failure: RenderFailure, { mentions }: Template, request: Request): RenderFailure {
  const { kind, range } = failure
  if (kind !== 'runtime' && kind !== 'bad-value') return failure
  const involved = mentions.filter(({ node }) => node.range.from >= range.from && node.range.to <= range.to)
  const absent = involved.filter(({ node }) => !request.has(node.name))
  const sent = involved.filter(({ node }) => request.has(node.name))
  const ofRuntime = kind === 'runtime' ? (noneHint(failure, absent) ?? textAsNumberHint(failure, sent)) : undefined
  return { ...failure, ...(builtinHint(failure, absent) ?? ofRuntime) }
}
