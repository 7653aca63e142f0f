/** The spaces that every line with text starts with. */
export function commonIndent(sql: string): number {
  let least = Infinity
  for (const [, spaces = ''] of sql.matchAll(/^( *)\S/gm)) least = Math.min(least, spaces.length)
  return least === Infinity ? 0 : least
}

/**
 * For the screen only: takes away the file's indentation, and the blank lines that tags leave behind.
 * Strings, comments and values are drawn exactly as they are.
 */
export function tidy<Piece extends { text: string; style?: string; note?: unknown }>(pieces: Piece[]): Piece[] {
  const indent = new RegExp(`\\n {0,${commonIndent(pieces.map(({ text }) => text).join(''))}}`, 'g')
  return pieces.map((piece, i) => {
    if (piece.style || piece.note) return piece
    const isFirst = i === 0
    const whole = isFirst ? `\n${piece.text}` : piece.text
    const tidied = whole.replace(/\n(?:[ \t]*\n)+/g, '\n').replace(indent, '\n')
    const text = tidied.slice(isFirst ? 1 : 0)
    return { ...piece, text: i === pieces.length - 1 ? text.trimEnd() : text }
  })
}
