import { joinLines, type Line, type MappedText } from './source.ts'

export interface Directive {
  /** In capitals. */
  name: string
  line: Line
  /** Where the value starts in the line. */
  valueColumn: number
  /** The lines after `NAME >`. */
  block?: Line[]
}

const QUOTED = /"[^"]*"|'[^']*'/.source
/** A quoted or bare word, or a comment up to the end of the line. */
const WORD_OR_COMMENT = new RegExp(`${QUOTED}|#.*|[^\\s#]+`, 'g')
/** `"a # b" # why`: the first group is the value, and a # inside quotes starts no comment. */
const VALUE_AND_COMMENT = new RegExp(`^((?:${QUOTED}|[^#"'])*?)\\s+#.*$`)

export const unquoted = (text: string) => /^(["'])((?:(?!\1).)*)\1$/s.exec(text)?.[2] ?? text

/** The words of a one-line value, up to a comment, with their quotes off. */
export function wordsOf({ line, valueColumn }: Directive): string[] {
  const words = line.text.slice(valueColumn).match(WORD_OR_COMMENT) ?? []
  return words.filter((word) => !word.startsWith('#')).map(unquoted)
}

export function mappedValue({ line, valueColumn, block }: Directive): MappedText {
  if (!block) return joinLines([line], () => valueColumn)
  if (block.length === 0) return joinLines([line], () => line.text.length)
  const indent = block.reduce((least, { text }) => Math.min(least, text.search(/\S/)), Infinity)
  return joinLines(block, () => indent)
}

export function valueOf(directive: Directive): string {
  const { text } = mappedValue(directive)
  return directive.block ? text : unquoted(text.replace(VALUE_AND_COMMENT, '$1'))
}
