import js from '@eslint/js'
import svelte from 'eslint-plugin-svelte'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

const forbid = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
})
const layers = (...names) => ({
  regex: `^\\.\\.?/(.*/)?(${names.join('|')})/`,
  message: 'Imports point one way; see docs/architecture.md.',
})
const libValues = {
  // These modules are only word lists and file name patterns, which the page needs at once.
  regex: '^\\.\\.?/(.*/)?lib/(?!.*/(vocabulary|keywords|function-help|paths)\\.ts$)',
  allowTypeImports: true,
  message: 'Import only types from lib: its code runs in workers.',
}
const nodeModules = { regex: '^node:', message: 'This code runs in browsers.' }

export default defineConfig(
  { ignores: ['dist', 'test-results'] },
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // State is replaced, never mutated, so plain Maps, Dates and URLs are enough.
      'svelte/prefer-svelte-reactivity': 'off',
    },
  },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['src/lib/**'],
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'fetch', 'localStorage', 'process', 'Buffer'] },
  },
  forbid(['src/lib/**'], layers('workers', 'panels', 'ui', 'cli'), nodeModules, { regex: '^svelte' }),
  forbid(['src/workers/**'], layers('panels', 'ui', 'cli'), nodeModules),
  forbid(['src/ui/**'], layers('panels', 'workers', 'cli'), libValues, nodeModules),
  forbid(['src/panels/**', 'src/App.svelte', 'src/main.ts'], layers('cli'), libValues, nodeModules),
  forbid(['src/cli/**'], layers('workers', 'panels', 'ui')),
)
