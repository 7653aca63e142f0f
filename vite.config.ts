import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { svelte } from '@sveltejs/vite-plugin-svelte'
import type { Plugin, UserConfig } from 'vite'
import { VitePWA } from 'vite-plugin-pwa'
import { defineConfig } from 'vitest/config'
import { extensionPackage } from './scripts/extension-package.ts'
import { serveEngine } from './src/cli/engine.ts'
import { COMMON_HEADERS, PAGE_POLICY, WORKER_POLICY } from './src/cli/headers.ts'

const svelteOptions = { configFile: false, compilerOptions: { runes: true, discloseVersion: false } } as const

/** For static hosts: the page carries its policy itself, and `_headers` has the rest for the hosts that read it. */
const policies: Plugin = {
  name: 'policies',
  apply: 'build',
  transformIndexHtml: (html) =>
    html.replace(
      '<meta name="viewport"',
      `<meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}" />\n    $&`,
    ),
  generateBundle() {
    const common = Object.entries(COMMON_HEADERS).map((header) => `  ${header.join(': ')}\n`)
    this.emitFile({
      type: 'asset',
      fileName: '_headers',
      source: `/*\n${common.join('')}/assets/*\n  Content-Security-Policy: ${WORKER_POLICY}\n`,
    })
  },
}

/** The fonts' licence asks to be shipped with them. */
const fontLicences: Plugin = {
  name: 'font-licences',
  generateBundle() {
    for (const font of ['inter', 'jetbrains-mono']) {
      const source = readFileSync(`node_modules/@fontsource-variable/${font}/LICENSE`, 'utf8')
      this.emitFile({ type: 'asset', fileName: `licences/${font}.txt`, source })
    }
  },
}

const engine: Plugin = { name: 'engine', configureServer: (server) => void server.middlewares.use(serveEngine()) }

/** A new version waits until every tab of the old one is closed, so an update never reloads a page. */
const offline = () =>
  VitePWA({
    injectRegister: false,
    workbox: {
      globPatterns: ['**/*.{html,js,css,svg,png,woff2}'],
      clientsClaim: true,
      inlineWorkboxRuntime: true,
      navigateFallback: null,
    },
    manifest: {
      name: 'Tokenscope',
      short_name: 'Tokenscope',
      background_color: '#1f2329',
      theme_color: '#1f2329',
      icons: [192, 512].map((size) => ({ src: `icon-${size}.png`, sizes: `${size}x${size}`, type: 'image/png' })),
    },
  })

/** On a slow machine the bundler would print how long each plugin took, before the URL that `npm start` prints. */
const checks = { pluginTimings: false }

const app = (): UserConfig => ({
  // Relative, so that the built folder works under any path.
  base: './',
  plugins: [svelte(svelteOptions), fontLicences, policies, engine, offline()],
  server: { headers: COMMON_HEADERS },
  // The scan does not follow workers, and a dependency found late reloads the page.
  optimizeDeps: { entries: ['index.html', 'src/workers/*.worker.ts'] },
  worker: { format: 'es', rolldownOptions: { checks } },
  build: {
    outDir: 'dist/app',
    target: 'es2023',
    modulePreload: { polyfill: false },
    rolldownOptions: {
      checks,
      // Otherwise the first load gets every part of Svelte that any panel uses.
      treeshake: { moduleSideEffects: [{ test: /svelte.src.internal.client/, sideEffects: false }] },
    },
  },
})

/** The same app, as a panel of DevTools. */
const extension = (): UserConfig => ({
  root: 'src/extension',
  publicDir: '../../public',
  base: './',
  plugins: [svelte(svelteOptions), fontLicences, extensionPackage],
  worker: { format: 'es', rolldownOptions: { checks } },
  build: {
    outDir: '../../dist/extension',
    emptyOutDir: true,
    target: 'es2023',
    modulePreload: { polyfill: false },
    rolldownOptions: { checks, input: ['src/extension/devtools.html', 'src/extension/panel.html'] },
  },
})

/** The library and the CLI, with their dependencies left to npm. */
const node: UserConfig = {
  publicDir: false,
  build: {
    ssr: true,
    outDir: 'dist',
    target: 'node20',
    rolldownOptions: {
      checks,
      input: { index: 'src/lib/index.ts', cli: 'src/cli/main.ts', child: 'src/cli/native/child.js' },
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
}

function buildFor(mode: string): UserConfig {
  if (mode === 'node') return node
  return mode === 'extension' ? extension() : app()
}

const SLOW_TESTS = 'tests/unit/**/*.slow.test.ts'

export default defineConfig(({ mode }) => ({
  ...buildFor(mode),
  test: {
    testTimeout: 60_000,
    // Importing the library anew for each file would nearly double the time. So no file may leave state behind.
    isolate: false,
    // The default keeps one core free, which on two cores leaves a single worker.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      { extends: true, test: { name: 'quick', include: ['tests/unit/**/*.test.ts'], exclude: [SLOW_TESTS] } },
      { extends: true, test: { name: 'slow', include: [SLOW_TESTS] } },
    ],
  },
}))
