import type { Extension } from '@codemirror/state'
import { EditorView, lineNumbers, placeholder } from '@codemirror/view'
import { isScript } from '../../../lib/tinybird/datafile/paths.ts'
import { baseExtensions } from '../../../ui/editor/base.ts'
import { codeExtensions } from '../../../ui/editor/code.ts'
import type { Pipes } from '../owners.ts'
import { assistance } from './assistance.ts'
import { findAndReplace } from './find.ts'
import { jumpKeys } from './jump-keys.ts'
import { datafileLanguage, scriptLanguage } from './language.ts'
import { nameHover } from './names.ts'

export const mayBeDatafile = (path: string) => !/\.(ya?ml|json)$/i.test(path)

const languageOf = (path: string) => (isScript(path) ? scriptLanguage : datafileLanguage)

/** The editor is narrow, and what matters in a tag is often at its end. */
const wrapping = [
  EditorView.lineWrapping,
  EditorView.theme({
    '.cm-content .cm-line': { paddingLeft: 'calc(10px + 10ch)', textIndent: '-10ch' },
    '.cm-placeholder': { textIndent: '0' },
  }),
]

export const extensionsFor = (pipes: Pipes, path: string): Extension => [
  codeExtensions,
  lineNumbers(),
  wrapping,
  mayBeDatafile(path) ? [languageOf(path), assistance(pipes), nameHover(pipes)] : [],
  jumpKeys(pipes.display.jumps),
  findAndReplace,
  baseExtensions,
  pipes.project.isScratch ? placeholder('Paste a .pipe file, its SQL, or an SDK definition.') : [],
  EditorView.contentAttributes.of({ 'aria-label': 'Pipe', tabindex: '0' }),
]
