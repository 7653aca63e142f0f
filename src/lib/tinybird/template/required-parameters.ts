import { listOf } from '../../text/wording.ts'
import { constantOf } from './constants.ts'
import { decidingMentions } from './deciding-mentions.ts'
import { TEMPLATE_FUNCTIONS } from './function-help.ts'
import { REQUIRED } from './functions/typed-parameters.ts'
import { argumentOf, type Mention, receivingCall } from './mentions.ts'
import { NEVER_ABSENT_NAMES } from './names.ts'
import type { RenderFailure } from './types.ts'

const isKeywordValue = ({ node, parent, statement }: Mention) =>
  statement.kind !== 'set' && parent?.kind === 'call' && parent.keywords.some(({ value }) => value === node)

function lacksDefault(mention: Mention): boolean {
  const { name } = mention.node
  const receiver = receivingCall(mention)
  if (!receiver) return !TEMPLATE_FUNCTIONS.has(name) && !NEVER_ABSENT_NAMES.has(name)
  const fallback = argumentOf(receiver.name, receiver.call, 'default')
  return receiver.declaresType && (fallback === undefined || constantOf(fallback) === null)
}

/** Tinybird's error lists every parameter of the node that has no default, whether the request sent it or not. */
export function withRequiredParameters(failure: RenderFailure, mentions: Mention[]): RenderFailure {
  if (failure.kind !== 'missing-parameter' || !failure.error.endsWith(REQUIRED)) return failure
  const deciding = new Set(decidingMentions(mentions))
  const listed = mentions.filter((each) => (deciding.has(each) || isKeywordValue(each)) && lacksDefault(each))
  const names = [...new Set(listed.map(({ node }) => node.name))]
  if (names.length === 0) return failure
  const error = `${failure.error}. Check the parameters ${listOf(names)}. Please provide a value or set a default value in the pipe code.`
  return { ...failure, error }
}
