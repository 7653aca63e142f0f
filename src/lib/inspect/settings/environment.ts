// Fills in the environment variables that code reads, where the same paste gives their values.
import { either } from '../../text/regexp.ts'

/** Each can make the text longer, so there is a limit. */
const MAX_FILLED = 200

const DEFINITION = /^(?:export )?([A-Z][A-Z\d_]{0,60})=(["']?)([^\s"'`]{1,500})\2[ \t]*$/gm

const AS_MEMBER = /(?:process|import\.meta)\.env\.([A-Z\d_]+)\b!?/
const BY_NAME = /(?:os\.environ(?:\.get)?|(?:os|System)\.[Gg]etenv)[[(]["']([A-Z\d_]+)["'][\])]/
const IN_TEMPLATE = /\$\{(?:process\.env\.)?([A-Z\d_]+)\}/
const READ = new RegExp(either(IN_TEMPLATE, AS_MEMBER, BY_NAME), 'g')

/** A variable with two values belongs to two environments, and we can't tell which one runs. */
function definitionsIn(text: string): Map<string, string | undefined> {
  const values = new Map<string, string | undefined>()
  for (const [, name = '', , value] of text.matchAll(DEFINITION)) {
    const isDisputed = values.has(name) && values.get(name) !== value
    values.set(name, isDisputed ? undefined : value)
  }
  return values
}

export function withEnvironment(text: string): string {
  const values = definitionsIn(text)
  let filled = 0
  return text.replace(READ, (read, inTemplate?: string, asMember?: string, byName?: string) => {
    const value = values.get(inTemplate ?? asMember ?? byName!)
    if (value === undefined || filled === MAX_FILLED) return read
    filled++
    return inTemplate ? value : `"${value}"`
  })
}
