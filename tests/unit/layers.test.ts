import { ESLint } from 'eslint'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'

const eslint = new ESLint({ overrideConfig: { rules: { '@typescript-eslint/no-unused-vars': 'off' } } })
async function brokenRules(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `src/${file}` })
  return messages.map(({ ruleId, message }) => ruleId ?? message)
}

describe('layers', () => {
  test.each([
    ['lib/jwt/a.ts', "import { b } from '../clerk/b.ts'"],
    ['lib/jwt/a.ts', "import type { B } from '../tinybird/b.ts'"],
    ['lib/jwt/a.ts', "type B = import('../issuers/b.ts').B"],
    ['lib/clerk/a.ts', "export * from '../tinybird/b.ts'"],
    ['lib/issuers/a.ts', "export { b } from '../clerk/b.ts'"],
    ['lib/tinybird/token/a.ts', "await import('../../inspect/b.ts')"],
    ['lib/tinybird/project/a.ts', "import type { B } from '../isolation/b.ts'"],
    ['lib/tinybird/analyse/a.ts', "import '../isolation/b.ts'"],
    ['lib/tinybird/unlisted/a.ts', 'export {}'],
    ['lib/http/a.ts', "import '../jwt/b.ts'"],
    ['lib/text/a.ts', "import '../http/b.ts'"],
    ['lib/finding.ts', "import { b } from './jwt/b.ts'"],
    ['lib/memo.ts', "import type { B } from './jwt/b.ts'"],
    ['lib/inspect/a.ts', "import '../../workers/b.ts'"],
    ['lib/unlisted/a.ts', 'export {}'],
    ['workers/a.ts', "import '../panels/b.ts'"],
    ['ui/a.ts', "import '../workers/b.ts'"],
    ['cli/a.ts', "import '../ui/b.ts'"],
    ['panels/a.ts', "import { b } from '../lib/jwt/b.ts'"],
    ['panels/A.svelte', "<script>import '../cli/b.ts'</script>"],
    ['extension/a.ts', "import { b } from '../lib/jwt/b.ts'"],
  ])('%s may not: %s', async (file, code) => {
    expect(await brokenRules(file, code)).toEqual(['tokenscope/layers'])
  })

  test.each([
    ['lib/inspect/a.ts', "import '../clerk/b.ts'"],
    ['lib/tinybird/token/a.ts', "import '../../jwt/b.ts'"],
    ['lib/tinybird/isolation/a.ts', "import '../requests/b.ts'"],
    ['lib/jwt/keys/a.ts', "import '../inspect/b.ts'"],
    ['lib/finding.ts', "import type { B } from './jwt/b.ts'"],
    ['panels/a.ts', "import type { B } from '../lib/jwt/b.ts'"],
    ['panels/a.ts', "import { b } from '../lib/tinybird/b/keywords.ts'"],
    ['extension/a.ts', "import '../ui/b.ts'"],
    ['cli/a.ts', "import 'node:fs'"],
  ])('%s may: %s', async (file, code) => {
    expect(await brokenRules(file, code)).toEqual([])
  })

  test.each([
    ['lib/jwt/a.ts', "import 'svelte'"],
    ['lib/jwt/a.ts', "import 'node:fs'"],
    ['extension/a.ts', "import 'node:fs'"],
  ])('%s may not use the platform: %s', async (file, code) => {
    expect(await brokenRules(file, code)).toEqual(['no-restricted-imports'])
  })
})

describe('circles', () => {
  /** Lints a.ts, which imports the other file, in a folder of their own. */
  async function hasCircle(other, code) {
    const cwd = mkdtempSync(join(tmpdir(), 'circle-'))
    onTestFinished(() => rmSync(cwd, { recursive: true }))
    writeFileSync(join(cwd, 'a.ts'), `import b from './${other}'\nexport const a = b`)
    writeFileSync(join(cwd, other), code)
    const { languageOptions, plugins, settings, rules } = await eslint.calculateConfigForFile('src/panels/a.ts')
    const overrideConfig = {
      files: ['*.ts'],
      languageOptions: { parser: languageOptions.parser },
      plugins: { 'import-x': plugins['import-x'] },
      settings,
      rules: { 'import-x/no-cycle': rules['import-x/no-cycle'] },
    }
    const [{ messages }] = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles('a.ts')
    return messages.some(({ ruleId }) => ruleId === 'import-x/no-cycle')
  }

  test.each([
    ['b.ts', "import { a } from './a.ts'\nexport default () => a", true],
    ['b.ts', "export { a as default } from './a.ts'", true],
    ['B.svelte', `<script lang="ts">\nimport { a } from './a.ts'\nconst b: number = a</script>`, true],
    ['b.ts', "import type { a } from './a.ts'\nexport default 1", false],
    ['b.ts', "export default () => import('./a.ts')", false],
  ])('%s with %j: %s', async (other, code, expected) => {
    expect(await hasCircle(other, code)).toBe(expected)
  })
})

describe('one step a statement', () => {
  test.each([
    'const f = () => (g(), h())',
    'function f() { return void g() }',
    'function f() { return (a.b = 1) }',
    'f((a.b += 1))',
    'a.b = a.c = 1',
    'const c = (a.b ??= [])',
    'while ((a.b = f())) g()',
    'const f = () => void (a.b = 1)',
  ])('refuses %s', async (code) => {
    expect(await brokenRules('ui/a.ts', code)).toEqual(['no-restricted-syntax'])
  })

  test.each([
    ['ui/a.ts', 'f(() => (a.b = 1))'],
    ['ui/a.ts', 'for (a.b = 0; a.b < 9; a.b += 2) f()'],
    ['ui/A.svelte', '<input oninput={() => (window.name = "")} />'],
    ['ui/A.svelte', '<input bind:value={() => name, (next) => alert(next)} />'],
  ])('%s allows %s', async (file, code) => {
    expect(await brokenRules(file, code)).toEqual([])
  })
})
