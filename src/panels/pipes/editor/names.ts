import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete'
import { syntaxTree } from '@codemirror/language'
import { EditorView, hoverTooltip } from '@codemirror/view'
import type { Definition } from '../../../lib/tinybird/project/definitions.ts'
import { counted } from '../counted.ts'
import type { Pipes } from '../owners.ts'

/** After FROM or JOIN, what can be read; elsewhere in SQL, the columns of what is read. */
export async function completeName(
  { project, display }: Pipes,
  context: CompletionContext,
): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context
  const { from, text } = context.matchBefore(/\w*/)!
  const before = state.sliceDoc(Math.max(0, from - 200), from)
  const qualifier = /([A-Za-z_]\w*)\.$/.exec(before)?.[1]
  if (!text && !explicit && !qualifier) return null
  if (/^(string|comment|number|heading)$/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null
  if (/\bAS\s+$/i.test(before)) return null
  const cursor = display.jumps.cursorAt(pos)
  const isTable = /\b(FROM|(?<!ARRAY\s+)JOIN)\s+$/i.test(before)
  const offers = await project.worker.call((api) => (isTable ? api.tablesAt(cursor) : api.columnsAt(cursor, qualifier)))
  // Looser matches would take the Enter after a keyword, or after a name that is complete.
  const typed = text.toLowerCase()
  if (!explicit && offers.some(({ name }) => name === text)) return null
  const options = offers
    .filter(({ name }) =>
      isTable ? name.toLowerCase().includes(typed) : name.startsWith(text) || name.toLowerCase().includes(`_${typed}`),
    )
    .map(({ name, detail }) => ({ label: name, detail, apply: /^[A-Za-z_][\w.]*$/.test(name) ? name : `\`${name}\`` }))
  return { from, options }
}

function element(tag: string, className: string, ...children: (Node | string)[]) {
  const made = Object.assign(document.createElement(tag), { className })
  made.append(...children)
  return made
}

function describe({ kind, name, location, columns = [] }: Definition): HTMLElement {
  const facts = columns.length > 0 ? `${kind}, ${counted(columns.length, 'column')}` : kind
  const rows = columns.flatMap((column) => [element('dt', '', column.name), element('dd', 'muted', column.type)])
  return element(
    'div',
    'cm-help',
    element('p', '', element('b', '', name), ` ${facts}`),
    element('p', 'muted', `F12 goes to ${location.file}:${location.line}`),
    element('dl', 'cm-columns mono', ...rows),
  )
}

export const nameHover = ({ project, display }: Pipes) => [
  hoverTooltip(async ({ state }, at) => {
    const [word, cursor] = [state.wordAt(at), display.jumps.cursorAt(at)]
    const definition = word ? await project.worker.call((api) => api.definitionAt(cursor)) : undefined
    const isItself =
      definition?.location.file === cursor.file && definition.location.line === state.doc.lineAt(at).number
    if (!word || !definition || isItself) return null
    return { pos: word.from, end: word.to, create: () => ({ dom: describe(definition) }) }
  }),
  EditorView.theme({
    '.cm-columns': {
      display: 'grid',
      gridTemplateColumns: 'auto auto',
      justifyContent: 'start',
      columnGap: '16px',
      maxHeight: '230px',
      overflow: 'auto',
    },
  }),
]
