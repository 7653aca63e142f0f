import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** A pipe file of templated nodes, from their SQL by name or from one SQL text. */
export function pipe(nodes, ending = '') {
  const named = Object.entries(typeof nodes === 'string' ? { result: nodes } : nodes)
  return (
    named.map(([name, sql]) => `NODE ${name}\nSQL >\n    %\n    ${sql.replaceAll('\n', '\n    ')}\n\n`).join('') +
    ending
  )
}

export const datasource = (...columns) => `SCHEMA >\n${columns.map((name) => `    \`${name}\` String`).join(',\n')}\n`

export const folded = (sql) => sql.trim().replace(/\s+/g, ' ')

export const EXAMPLE_FOLDER = 'src/example-project'

export function readFolder(root) {
  const paths = readdirSync(root, { recursive: true }).filter((path) => statSync(join(root, path)).isFile())
  return Object.fromEntries(paths.map((path) => [path.replaceAll('\\', '/'), readFileSync(join(root, path), 'utf8')]))
}
