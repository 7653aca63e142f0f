import js from '@eslint/js'
import { createNodeResolver, importX } from 'eslint-plugin-import-x'
import svelte from 'eslint-plugin-svelte'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'
import { layers } from './scripts/eslint-layers.js'

const BASE = ['lib/text', 'lib/finding.ts', 'lib/memo.ts']
const GENERIC = ['lib/jwt', 'lib/http', ...BASE]
const VENDORS = ['lib/clerk', 'lib/tinybird', 'lib/issuers']
const PAGE = {
  imports: ['panels', 'workers', 'ui', 'example-project', 'App.svelte', 'offline.ts'],
  types: ['lib'],
}

/** From the bottom up. A folder may import those in earlier rows, and none beside it. */
const TINYBIRD_ROWS = [
  ['sql', 'template', 'token'],
  ['datafile'],
  ['sdk'],
  ['project'],
  ['lint'],
  ['endpoint'],
  ['requests'],
  ['run'],
  ['samples'],
  ['analyse', 'isolation'],
  ['deploy', 'local'],
  ['problems'],
].map((row) => row.map((folder) => `lib/tinybird/${folder}`))

const TINYBIRD_LAYERS = TINYBIRD_ROWS.flatMap((row, i) => {
  const imports = [...TINYBIRD_ROWS.slice(0, i).flat(), ...GENERIC]
  return row.map((folder) => [folder, { imports }])
})

/** What each part of src may import besides itself; from `types`, only types. */
const LAYERS = {
  'main.ts': PAGE,
  'App.svelte': PAGE,
  'offline.ts': PAGE,
  extension: PAGE,
  panels: PAGE,
  ui: { types: ['lib'] },
  workers: { imports: ['lib', 'example-project'] },
  cli: { imports: ['lib'] },
  'lib/index.ts': { imports: ['lib'] },
  'lib/inspect': { imports: [...VENDORS, ...GENERIC] },
  'lib/clerk': { imports: GENERIC },
  ...Object.fromEntries(TINYBIRD_LAYERS),
  'lib/issuers': { imports: GENERIC },
  'lib/jwt': { imports: ['lib/http', ...BASE] },
  'lib/http': { imports: BASE },
  'lib/text': { imports: BASE },
  // One-click actions carry the settings that they change.
  'lib/finding.ts': { imports: BASE, types: ['lib/jwt'] },
  'lib/memo.ts': { imports: BASE },
}
/** Only word lists, file name patterns and the gathering of problems, which the page needs at once: these count as types. */
const WORD_LISTS = '^lib/.+/(vocabulary|keywords|function-help|paths|problems/gather)\\.ts$'

const nodeModules = { regex: '^node:', message: 'This code runs in browsers.' }
const forbidImports = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] })

const ONE_STEP_A_STATEMENT = [
  {
    selector: 'SequenceExpression:not(SvelteDirective > *)',
    message: 'Write one statement for each step, not a comma expression.',
  },
  {
    selector: 'ReturnStatement > UnaryExpression[operator="void"]',
    message: 'Write the step, then `return` on its own.',
  },
  {
    selector:
      'AssignmentExpression:not(ExpressionStatement > *, ArrowFunctionExpression > .body, ForStatement > .init, ForStatement > .update)',
    message: 'Give the assignment a statement of its own.',
  },
]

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
      'no-nested-ternary': 'error',
      'no-restricted-syntax': ['error', ...ONE_STEP_A_STATEMENT],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // State is replaced, never mutated, so plain Maps, Dates and URLs are enough.
      'svelte/prefer-svelte-reactivity': 'off',
    },
  },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['src/**/*.{ts,js,svelte}'],
    plugins: { 'import-x': importX, tokenscope: { rules: { layers } } },
    settings: {
      'import-x/extensions': ['.ts', '.svelte'],
      'import-x/parsers': {
        '@typescript-eslint/parser': ['.ts'],
        [`${import.meta.dirname}/scripts/eslint-component-scripts.js`]: ['.svelte'],
      },
      'import-x/resolver-next': [createNodeResolver()],
      'import-x/ignore': ['node_modules'],
    },
    rules: {
      'tokenscope/layers': ['error', { root: `${import.meta.dirname}/src`, layers: LAYERS, likeTypes: WORD_LISTS }],
      'import-x/no-cycle': ['error', { ignoreExternal: true, allowUnsafeDynamicCyclicDependency: true }],
      // `import { type A }` still loads the module, which the rule above would miss.
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
  { files: ['src/**/*.{ts,js,svelte}'], ignores: ['src/cli/**'], rules: forbidImports(nodeModules) },
  {
    files: ['src/lib/**'],
    rules: {
      ...forbidImports(nodeModules, { regex: '^svelte' }),
      'no-restricted-globals': ['error', 'window', 'document', 'fetch', 'localStorage', 'process', 'Buffer'],
    },
  },
)
