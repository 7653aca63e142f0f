import { error, info, type Range } from '../../finding.ts'
import { closest } from '../../text/wording.ts'
import { TEMPLATE_FUNCTIONS } from '../template/function-help.ts'
import type { RenderFailure } from '../template/types.ts'
import { write, type Lint } from './context.ts'

export const straightened = (text: string) => text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"')

/** Other languages' names for a type, in lower case. */
const TYPES_MEANT = new Map(
  Object.entries({ uuid: 'String', str: 'String', text: 'String', float: 'Float64', bool: 'Boolean' }),
)

/** Jinja's `{% endif %}`. */
const NAMED_END = /^\{%-?\s*end(if|for|while|try)\s*-?%\}$/
const ELSE_IF = /^\{%\s*(else\s*if|elsif)\b/
const REST_OF_TAG = /^.*?(?=\}\}|%\}|$)/s

export function functionMeant(name: string): string | undefined {
  return TYPES_MEANT.get(name.toLowerCase()) ?? closest(name, TEMPLATE_FUNCTIONS.keys())
}

function quickFixFor(source: string, range: Range): Lint['quickFix'] {
  const text = source.slice(range.from, range.to)
  if (NAMED_END.test(text)) return write('{% end %}')
  if (ELSE_IF.test(text)) return { label: 'Write elif', insert: text.replace(/else\s*if|elsif/, 'elif') }
  if (text === '=') return write('==')
  if (/^[‘’“”]$/.test(text)) {
    const [rest] = REST_OF_TAG.exec(source.slice(range.from))!
    const toEnd = { from: range.from, to: range.from + rest.length }
    return { label: 'Straighten the quotes', insert: straightened(rest), range: toEnd }
  }
  const isCalled = /^\w+$/.test(text) && source[range.to] === '('
  return isCalled ? write(functionMeant(text)) : undefined
}

export function lintSyntax(source: string, { kind, cause, range }: RenderFailure): Lint {
  if (kind === 'unsupported' || kind === 'limit') return { range, finding: info('preview-unsupported', cause) }
  return { range, finding: error('template-syntax', cause), quickFix: quickFixFor(source, range) }
}
