/** `NAME=value`, also with `export` before it or spaces around the sign. */
const ASSIGNMENT = /^(?:export\s+)?(\w+)\s*=(.*)$/s
const QUOTED = /^(["'])(.*)\1$/s

/** Reads lines as a .env file has them. A value ends with its line, and may be empty. */
export function readVariables(text: string): Record<string, string> {
  const pairs = text.split(/\r\n?|\n/).flatMap((line) => {
    const [, name, written = ''] = ASSIGNMENT.exec(line.trim()) ?? []
    const value = written.trim()
    return name ? [[name, QUOTED.exec(value)?.[2] ?? value]] : []
  })
  return Object.fromEntries(pairs) as Record<string, string>
}
