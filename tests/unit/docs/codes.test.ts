import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { ISSUERS } from '../../../src/lib/issuers/all.ts'
import { rulesOf } from '../../../src/lib/issuers/mistakes.ts'

const ROOT = new URL('../../../', import.meta.url)
const read = (path: string) => readFileSync(new URL(path, ROOT), 'utf8')
const captured = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, code]) => code!)

const source = readdirSync(new URL('src', ROOT), { recursive: true, encoding: 'utf8' })
  .filter((path) => /\.(ts|svelte)$/.test(path))
  .map((path) => read(`src/${path}`))
  .join('\n')

/** Codes written where the finding is made. One that gets there through a variable is not seen. */
const made = [
  ...captured(source, /\b(?:error|warning|info|report|fail|doubt)\)?\(\s*'([a-z]+(?:-[a-z]+)+)'/g),
  ...captured(source, /\bcode: '([a-z-]+)'/g),
]
const documented = readdirSync(new URL('docs', ROOT), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .flatMap((name) => captured(read(`docs/${name}`), /^\| Code .*\n((?:\|.*\n)+)/gm))
  .flatMap((table) => captured(table, /^\| `([a-z-]+)` /gm))

test('the docs list every code in the source', () => {
  expect(made.length).toBeGreaterThan(100)
  expect(made.filter((code) => !documented.includes(code))).toEqual([])
})

test('the docs list no code that the source lacks', () => {
  const spelled = (code: string) => code.replace(/^(azp|aud|iss)(?=-near-miss$)/, '${claim}')
  const isInSource = (code: string) => source.includes(`'${code}'`) || source.includes(`\`${spelled(code)}\``)
  expect(documented.filter((code) => !isInSource(code))).toEqual([])
})

test("issuers.md lists each issuer's rules, and no others", () => {
  const listed = captured(read('docs/reference/issuers.md'), /\(`([a-z\d]+(?:-[a-z\d]+)+)`\)/g)
  expect(listed.sort()).toEqual(ISSUERS.flatMap((issuer) => Object.keys(rulesOf(issuer))).sort())
})
