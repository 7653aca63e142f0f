import fc from 'fast-check'
import { expect, test } from 'vitest'
import { markDifference } from '../../../src/ui/difference.ts'

const marked = (a, b) => markDifference(a, b).map(([before, different, after]) => `${before}[${different}]${after}`)

test.each([
  ['http://a.test', 'http://a.test/', ['http://a.test[]', 'http://a.test[/]']],
  ['http://a.test', 'https://a.test', ['http[]://a.test', 'http[s]://a.test']],
  ['03:06:05 UTC', '03:03:05 UTC', ['03:[06]:05 UTC', '03:[03]:05 UTC']],
  ['orders-api', 'users-api', ['[orders]-api', '[users]-api']],
  ['api', 'api ', ['api[]', 'api[ ]']],
  ['a😀', 'a😁', ['a[😀]', 'a[😁]']],
  ['same', 'same', ['same[]', 'same[]']],
])('%s against %s', (a, b, expected) => {
  expect(marked(a, b)).toEqual(expected)
})

test('the pieces make up each text, and only the middle ones differ', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab12/ '), maxLength: 8 })
  const holds = (a, b) => {
    const [first, second] = markDifference(a, b)
    expect([first.join(''), second.join('')]).toEqual([a, b])
    expect([first[0], first[2]]).toEqual([second[0], second[2]])
    expect(first[1] === second[1]).toBe(a === b)
  }
  fc.assert(fc.property(text, text, holds), { seed: 1, numRuns: 500 })
})
