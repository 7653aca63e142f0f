import type { Extension } from '@codemirror/state'
import { EditorView, lineNumbers, placeholder } from '@codemirror/view'
import { baseExtensions } from '../../../ui/editor/base.ts'
import { codeExtensions } from '../../../ui/editor/code.ts'
import type { Pipes } from '../owners.ts'
import { assistance } from './assistance.ts'
import { findAndReplace } from './find.ts'
import { jumpKeys } from './jump-keys.ts'
import { datafileLanguage } from './language.ts'
import { nameHover } from './names.ts'

export const mayBeDatafile = (path: string) => !/\.(ya?ml|json)$/i.test(path)

export const extensionsFor = (pipes: Pipes, path: string): Extension => [
  codeExtensions,
  lineNumbers(),
  mayBeDatafile(path) ? [datafileLanguage, assistance(pipes), nameHover(pipes)] : [],
  jumpKeys(pipes.display.jumps),
  findAndReplace,
  baseExtensions,
  pipes.project.isScratch ? placeholder('Paste a .pipe file, or just its SQL.') : [],
  EditorView.contentAttributes.of({ 'aria-label': 'Pipe', tabindex: '0' }),
]
