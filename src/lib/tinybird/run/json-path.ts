import { cached } from '../../memo.ts'
import { endOfString } from '../../text/json.ts'
import type { JsonPath } from '../datafile/json-path.ts'

/**
 * What stands between the commas and colons of a valid array or object: its elements, or its names and values in turn.
 * A JSON library would either round numbers or take ten times as long, and every event passes through here.
 */
function partsOf(json: string): string[] {
  const parts: string[] = []
  let depth = 0
  let start = 1
  for (let i = 1; i < json.length - 1; i++) {
    const char = json[i]
    if (char === '"') i = endOfString(json, i) - 1
    else if (char === '{' || char === '[') depth++
    else if (char === '}' || char === ']') depth--
    else if (depth === 0 && (char === ',' || char === ':')) {
      parts.push(json.slice(start, i).trim())
      start = i + 1
    }
  }
  const last = json.slice(start, -1).trim()
  if (last) parts.push(last)
  return parts
}

/** The text of each member's value in a valid JSON object. Of two with the same name, the last counts. */
export function membersOf(object: string): Map<string, string> {
  const parts = partsOf(object)
  const members = new Map<string, string>()
  for (let i = 0; i < parts.length; i += 2) {
    const name = parts[i]!
    members.set(name.includes('\\') ? (JSON.parse(name) as string) : name.slice(1, -1), parts[i + 1]!)
  }
  return members
}

/** Gives the text of the value at any path of valid JSON, so that every digit survives. */
export function valuesOf(json: string): (path: JsonPath) => string | undefined {
  const root = json.trim()
  const rootMembers = root[0] === '{' ? membersOf(root) : undefined
  let nested: Map<string, Map<string, string>> | undefined

  function memberOf(object: string, name: string): string | undefined {
    if (object === root) return rootMembers!.get(name)
    nested ??= new Map()
    return cached(nested, object, () => membersOf(object)).get(name)
  }

  function valueAt(value: string | undefined, path: JsonPath, depth: number): string | undefined {
    if (value === undefined || depth === path.length) return value
    const segment = path[depth]!
    if (typeof segment === 'string')
      return value[0] === '{' ? valueAt(memberOf(value, segment), path, depth + 1) : undefined
    // Something other than a list is passed on, for the column to refuse.
    if (value[0] !== '[') return segment === null ? value : undefined
    const elements = partsOf(value)
    if (segment !== null) return valueAt(elements[segment], path, depth + 1)
    return `[${elements.map((element) => valueAt(element, path, depth + 1) ?? 'null').join()}]`
  }
  return (path) => valueAt(root, path, 0)
}
