// The baseline for a paste: CodeMirror with nothing but line wrapping, about as large as the Token box.
import { EditorView } from '@codemirror/view'

const theme = EditorView.theme({
  '&': { width: '460px', height: '600px', fontSize: '12px' },
  '.cm-content': { wordBreak: 'break-all' },
})

new EditorView({ parent: document.body, extensions: [EditorView.lineWrapping, theme] })
