import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const ROOT = new URL('../../', import.meta.url)
const read = (path: string) => readFileSync(new URL(path, ROOT), 'utf8')
const captured = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, code]) => code!)

const source = readdirSync(new URL('src', ROOT), { recursive: true, encoding: 'utf8' })
  .filter((path) => /\.(ts|svelte)$/.test(path))
  .map((path) => read(`src/${path}`))
  .join('\n')

/** Codes written where the finding is made. One that gets there through a variable is not seen. */
const made = [
  ...captured(source, /\b(?:error|warning|info|report|fail)\)?\(\s*'([a-z]+(?:-[a-z]+)+)'/g),
  ...captured(source, /\bcode: '([a-z-]+)'/g),
]
const documented = captured(read('docs/findings.md'), /^\| `([a-z-]+)` /gm)

test('findings.md lists every code in the source', () => {
  expect(made.length).toBeGreaterThan(100)
  expect(made.filter((code) => !documented.includes(code))).toEqual([])
})

test('findings.md lists no code that the source lacks', () => {
  const spelled = (code: string) => code.replace(/^(azp|aud|iss)(?=-near-miss$)/, '${claim}')
  const isInSource = (code: string) => source.includes(`'${code}'`) || source.includes(`\`${spelled(code)}\``)
  expect(documented.filter((code) => !isInSource(code))).toEqual([])
})
