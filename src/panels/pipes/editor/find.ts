import { closeSearchPanel, findNext, findPrevious, openSearchPanel, search } from '@codemirror/search'
import { EditorState } from '@codemirror/state'
import { EditorView, keymap } from '@codemirror/view'

const scope = 'editor search-panel'

const theme = EditorView.theme({
  '.cm-panels': { background: 'var(--side)', color: 'inherit' },
  '.cm-panels.cm-panels-top': { borderBottom: 'var(--hairline)' },
  '.cm-panel.cm-search': { padding: '2px 24px 2px 10px', fontSize: '12px' },
  '.cm-panel.cm-search .cm-textfield, .cm-panel.cm-search .cm-button': {
    margin: '2px 4px 2px 0',
    padding: '1px 6px',
    border: '1px solid var(--field-line)',
    borderRadius: '4px',
    background: 'var(--bg)',
    fontSize: 'inherit',
  },
  '.cm-panel.cm-search .cm-textfield': { width: '150px', font: 'var(--mono)' },
  '.cm-panel.cm-search .cm-button:hover': { background: 'var(--hover)' },
  '.cm-panel.cm-search label': {
    display: 'inline-flex',
    alignItems: 'center',
    verticalAlign: 'middle',
    fontSize: 'inherit',
  },
  // The editor has one selection, so it cannot select every match.
  '.cm-panel.cm-search [name=select]': { display: 'none' },
  '.cm-panel.cm-search [name=close]': { top: '4px', width: '24px', right: '2px', fontSize: '16px' },
  '.cm-content .cm-searchMatch': { background: 'color-mix(in srgb, var(--warn) 22%, transparent)' },
  '.cm-content .cm-searchMatch-selected': { outline: '1px solid var(--warn)' },
})

export const findAndReplace = [
  search({ top: true }),
  keymap.of([
    { key: 'Mod-f', run: openSearchPanel, scope },
    { key: 'F3', run: findNext, shift: findPrevious, scope, preventDefault: true },
    { key: 'Mod-g', run: findNext, shift: findPrevious, scope, preventDefault: true },
    { key: 'Escape', run: closeSearchPanel, scope },
  ]),
  EditorState.phrases.of({
    next: 'Next',
    previous: 'Previous',
    'match case': 'Case',
    regexp: 'Regex',
    'by word': 'Word',
    replace: 'Replace',
    'replace all': 'Replace all',
    close: 'Close find',
  }),
  theme,
]
