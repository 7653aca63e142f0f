// The forms of a datafile's lines. Each points back to the option that it comes from.
import { Text } from './text.ts'
import type { Slot } from './values.ts'

const INDENT = '    '

export const line = ({ location }: Slot, ...parts: (Text | string)[]) => Text.of(location, parts)

/** `NAME value`, unless the option is absent or empty. */
export const setting = (name: string, slot: Slot) => (slot.isTruthy ? [line(slot, `${name} `, slot.text)] : [])

/** A line for each option that is set, given the directive of each. */
export const settings = (options: Slot, directives: Record<string, string>) =>
  Object.entries(directives).flatMap(([option, name]) => setting(name, options.field(option)))

/** `NAME >`, and every line of the texts indented. */
export function textBlock(name: string, slot: Slot, ...texts: Text[]): Text[] {
  return [line(slot, `${name} >`), ...texts.flatMap((text) => text.indented(INDENT))]
}

/** `NAME >` and indented items, unless there are none. A line end inside an item starts no indented line. */
export function block(name: string, slot: Slot, lines: Text[]): Text[] {
  if (lines.length === 0) return []
  return [line(slot, `${name} >`), ...lines.map((each) => each.slice(0, each.value.length, INDENT))]
}

export const withCommas = (lines: Text[]) =>
  lines.map((each, index) => (index < lines.length - 1 ? Text.of(each.start, [each, ',']) : each))

/** The SDK indents only the first line of a description. */
export function description(options: Slot): Text[] {
  const slot = options.field('description')
  return block('DESCRIPTION', slot, slot.isTruthy ? [slot.text] : [])
}

/** Either `{ token, scope }`, or `{ name }` with the permissions that `inline` finds in it. */
export function tokens(options: Slot, inline: (token: Slot) => string[]): Text[] {
  return options.field('tokens').items.flatMap((each) => {
    const token = each.field('token')
    if (token.isTruthy) return line(token, 'TOKEN ', token.definedName.value, ' ', each.field('scope').text)
    const name = each.field('name')
    return inline(each).map((permission) => line(name, 'TOKEN ', name.text, ' ', permission))
  })
}

/** A connection's line, and the lines of the options that go with it. */
export function connected(options: Slot, directive: string, others: Record<string, string>): Text[] {
  if (!options.isTruthy) return []
  const connection = options.field('connection')
  return [line(connection, `${directive} `, connection.definedName.value), ...settings(options, others)]
}
