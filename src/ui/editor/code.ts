import { defaultKeymap } from '@codemirror/commands'
import { bracketMatching, HighlightStyle, indentUnit, syntaxHighlighting } from '@codemirror/language'
import { EditorView, keymap } from '@codemirror/view'
import { tags } from '@lezer/highlight'

const colours = HighlightStyle.define([
  { tag: tags.heading, color: 'var(--pink)', fontWeight: '600' },
  { tag: [tags.keyword, tags.propertyName], color: 'var(--purple)' },
  { tag: [tags.string, tags.number, tags.bool, tags.null], color: 'var(--teal)' },
  { tag: tags.comment, color: 'var(--muted)' },
  { tag: [tags.meta, tags.function(tags.variableName)], color: 'var(--warn)' },
  { tag: tags.variableName, color: 'var(--accent)' },
])

const theme = EditorView.theme({
  '.cm-gutters': { border: 'none', background: 'var(--bg)', color: 'var(--muted)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '34px' },
  '.cm-failure': { background: 'var(--bad-bg)', textDecoration: 'underline wavy var(--bad)' },
  '.cm-tooltip': {
    maxWidth: 'min(460px, 90vw)',
    border: '1px solid var(--field-line)',
    borderRadius: '4px',
    background: 'var(--bar)',
  },
  '.cm-tooltip-autocomplete > ul': { font: 'var(--mono) !important' },
  '.cm-tooltip-autocomplete > ul > li[aria-selected]': { background: 'var(--selected)', color: 'inherit' },
  '.cm-completionDetail': { color: 'var(--muted)', fontStyle: 'normal' },
  '.cm-diagnosticAction': { border: '1px solid var(--field-line)', background: 'var(--bg)', color: 'var(--accent)' },
})

/** What editors of code have and the Token box does without, to keep the first load small. */
export const codeExtensions = [
  keymap.of(defaultKeymap),
  indentUnit.of('    '),
  bracketMatching(),
  syntaxHighlighting(colours),
  theme,
]
