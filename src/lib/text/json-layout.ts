import { createScanner } from 'jsonc-parser'

const END_OF_TEXT = 17

/** `indent` puts each member on a line of its own; `spaced` is one line with a space after each comma and colon. */
export type Layout = 'compact' | 'spaced' | { indent: string }

/** Lays valid JSON out again from its own tokens, so that digits, escapes, order and repeated names survive. */
export function layOut(json: string, layout: Layout): string {
  const scanner = createScanner(json, true)
  let text = ''
  let depth = 0
  let previous = ''
  while (scanner.scan() !== END_OF_TEXT) {
    const token = json.slice(scanner.getTokenOffset(), scanner.getPosition())
    const closes = token === '}' || token === ']'
    const follows = previous === '{' || previous === '['
    if (closes) depth--
    if (typeof layout === 'object' && (previous === ',' || closes !== follows))
      text += `\n${layout.indent.repeat(depth)}`
    else if (layout !== 'compact' && (previous === ',' || previous === ':')) text += ' '
    if (token === '{' || token === '[') depth++
    text += token
    previous = token
  }
  return text
}

export const indented = (json: string) => layOut(json, { indent: '  ' })
