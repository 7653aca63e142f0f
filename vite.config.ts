import { svelte } from '@sveltejs/vite-plugin-svelte'
import type { UserConfig } from 'vite'
import { defineConfig } from 'vitest/config'

const app: UserConfig = {
  // Relative, so that the built folder works under any path.
  base: './',
  plugins: [svelte({ configFile: false })],
  worker: { format: 'es' },
  build: { outDir: 'dist/app', target: 'es2023', modulePreload: { polyfill: false } },
}

/** The library and the CLI, with their dependencies left to npm. */
const node: UserConfig = {
  publicDir: false,
  build: {
    ssr: true,
    outDir: 'dist',
    emptyOutDir: true,
    target: 'node20',
    rolldownOptions: {
      input: { index: 'src/lib/index.ts', cli: 'src/cli/main.ts' },
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
}

export default defineConfig(({ mode }) => ({
  ...(mode === 'node' ? node : app),
  test: { include: ['tests/unit/**/*.test.{js,ts}'], testTimeout: 60_000 },
}))
