import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete'
import type { EditorState } from '@codemirror/state'
import { hoverTooltip } from '@codemirror/view'
import { DIRECTIVE_NAMES, DIRECTIVES } from '../../../lib/tinybird/datafile/vocabulary.ts'
import type { PipeParameter } from '../../../lib/tinybird/project/parameters.ts'
import { TEMPLATE_FUNCTIONS } from '../../../lib/tinybird/template/function-help.ts'
import type { Pipes } from '../owners.ts'
import { completeName } from './names.ts'

const STATEMENTS = ['if', 'elif', 'else', 'for', 'set', 'end', 'while', 'try', 'except', 'comment']

/** The annotations that every type function takes would drown the rest. */
const briefly = (signature: string) => `(${signature.replace(/, defined=.*/, ', …')})`

function describe({ type, default: fallback, description, upstream }: PipeParameter): string {
  const facts = [
    type ?? 'untyped',
    fallback !== undefined && `default ${fallback || "''"}`,
    upstream && `read by ${upstream}`,
  ]
  return [facts.filter(Boolean).join(', '), description].filter(Boolean).join('. ')
}

/** The start of the tag that is open at this place, up to the place. */
function openTag(state: EditorState, at: number): string | undefined {
  const before = state.sliceDoc(Math.max(0, at - 2000), at)
  const tag = before.slice(Math.max(before.lastIndexOf('{{'), before.lastIndexOf('{%'), 0))
  return /^\{[{%]/.test(tag) && !/\}\}|.%\}/.test(tag) ? tag : undefined
}

/** Completion and hover help. */
export function assistance(pipes: Pipes) {
  const parameters = () => pipes.request.view.value?.call?.parameters ?? []

  function optionsAt(state: EditorState, from: number, typed: string): Completion[] {
    const tag = openTag(state, from)
    if (!tag) {
      const isDirectivePlace = from === state.doc.lineAt(from).from && /^[A-Z_]*$/.test(typed)
      return isDirectivePlace ? DIRECTIVE_NAMES.map((label) => ({ label, info: DIRECTIVES[label] })) : []
    }
    if (/['"]/.test(tag.replace(/"[^"]*"|'[^']*'/g, ''))) return []
    if (/^\{%\s*$/.test(tag)) return STATEMENTS.map((label) => ({ label }))
    return [
      ...parameters()
        .filter(({ name }) => name !== typed)
        .map((parameter) => ({ label: parameter.name, detail: describe(parameter), boost: 1 })),
      ...[...TEMPLATE_FUNCTIONS].map(([label, { signature, help }]) => ({
        label,
        detail: briefly(signature),
        info: help,
      })),
    ]
  }

  function complete(context: CompletionContext): CompletionResult | null {
    const { from, text } = context.matchBefore(/\w*/)!
    return text || context.explicit ? { from, options: optionsAt(context.state, from, text) } : null
  }

  const completeSql = (context: CompletionContext) =>
    openTag(context.state, context.pos) ? null : completeName(pipes, context)

  function helpFor(state: EditorState, from: number, word: string): string | undefined {
    if (!openTag(state, from)) return from === state.doc.lineAt(from).from ? DIRECTIVES[word.toUpperCase()] : undefined
    const known = state.sliceDoc(from + word.length, from + word.length + 1) === '(' && TEMPLATE_FUNCTIONS.get(word)
    if (known) return `${word}${briefly(known.signature)}\n${known.help}`
    const parameter = parameters().find(({ name }) => name === word)
    return parameter && `Parameter ${word}\n${describe(parameter)}`
  }

  const hover = hoverTooltip(({ state }, at) => {
    const word = state.wordAt(at)
    const textContent = word && helpFor(state, word.from, state.sliceDoc(word.from, word.to))
    if (!word || !textContent) return null
    return {
      pos: word.from,
      end: word.to,
      above: true,
      create: () => ({ dom: Object.assign(document.createElement('div'), { className: 'cm-help', textContent }) }),
    }
  })

  return [autocompletion({ override: [complete, completeSql], icons: false }), hover]
}
