import type { ExampleName } from '../../lib/inspect/examples.ts'
import { verifier } from '../verifier.svelte.ts'
import { expect } from './expectations.svelte.ts'
import { showCase } from './replace.svelte.ts'

export const TOKEN_EXAMPLES: [ExampleName, string][] = [
  ['expired', 'Expired session'],
  ['azp', 'Wrong origin'],
  ['loop', 'Redirect loop'],
  ['log', 'Error from a log'],
  ['tinybird', 'Tinybird JWT'],
  ['valid', 'Valid session'],
  ['unexplained', '401 with no reason'],
  ['skew', 'Slow clock'],
  ['m2m', 'Wrong type of token'],
]

export async function loadExample(name: ExampleName) {
  const { token, key, expected } = await verifier.call((api) => api.example(name, Date.now()))
  showCase(token, key, () => expect(expected), name === 'loop' ? 'redirect-loop.har' : undefined)
}
