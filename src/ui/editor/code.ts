import { bracketMatching, HighlightStyle, indentUnit, syntaxHighlighting } from '@codemirror/language'
import { diagnosticCount, lintKeymap, setDiagnostics, type Diagnostic } from '@codemirror/lint'
import { EditorView, keymap } from '@codemirror/view'
import { tags } from '@lezer/highlight'
import type { Finding } from '../../lib/finding.ts'

const colours = HighlightStyle.define([
  { tag: tags.heading, color: 'var(--pink)' },
  { tag: [tags.keyword, tags.propertyName], color: 'var(--purple)' },
  { tag: [tags.string, tags.number, tags.bool, tags.null], color: 'var(--teal)' },
  { tag: tags.comment, color: 'var(--muted)' },
  { tag: [tags.meta, tags.function(tags.variableName)], color: 'var(--warn)' },
  { tag: tags.variableName, color: 'var(--accent)' },
])

const theme = EditorView.theme({
  '.cm-gutters': { border: 'none', background: 'var(--bg)', color: 'var(--faint)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '34px' },
  '.cm-untaken, .cm-untaken *': { color: 'var(--faint) !important' },
  '.cm-pointed': { borderRadius: '2px', background: 'var(--selected)' },
  '.cm-help': { padding: '4px 8px', whiteSpace: 'pre-wrap' },
  '.cm-tooltip': {
    maxWidth: 'min(460px, 90vw)',
    border: 'var(--hairline)',
    borderRadius: '6px',
    background: 'var(--bg)',
    boxShadow: 'var(--shadow)',
  },
  '.cm-tooltip-autocomplete > ul': { font: 'var(--mono) !important' },
  '.cm-tooltip-autocomplete > ul > li[aria-selected]': { background: 'var(--selected)', color: 'inherit' },
  '.cm-completionDetail': { color: 'var(--muted)', fontStyle: 'normal' },
  '.cm-diagnosticAction': { border: '1px solid var(--field-line)', background: 'var(--bg)', color: 'var(--accent)' },
})

/** What editors of code have beyond the plain ones. */
export const codeExtensions = [
  keymap.of(lintKeymap),
  indentUnit.of('    '),
  bracketMatching(),
  syntaxHighlighting(colours),
  theme,
]

/** Replaces the editor's squiggles. A quick fix follows its text through later edits. */
export function showSquiggles(view: EditorView, findings: Finding[]) {
  // Each update forces a layout.
  if (findings.length === 0 && diagnosticCount(view.state) === 0) return
  const { length } = view.state.doc
  const diagnostics = findings
    .filter(({ location }) => location && location.range.to <= length)
    .map(({ location, severity, message, fix, action }): Diagnostic => {
      const { range } = location!
      const apply = (target: EditorView, from: number) => {
        if (action?.type !== 'edit') return
        const shift = from - range.from
        target.dispatch({
          changes: { from: action.range.from + shift, to: action.range.to + shift, insert: action.insert },
        })
      }
      return {
        ...range,
        severity,
        message: `${message} ${fix ?? ''}`,
        actions: action?.type === 'edit' ? [{ name: action.label, apply }] : [],
      }
    })
  view.dispatch(setDiagnostics(view.state, diagnostics))
}
