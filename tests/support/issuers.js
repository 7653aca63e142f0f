import { describe, expect, test } from 'vitest'
import { rulesOf } from '../../src/lib/issuers/mistakes.ts'
import { inspectNow } from './inspect.js'

async function findingsOf(input, code) {
  const [text, options] = [await (typeof input === 'function' ? input() : input)].flat()
  const { tokens } = await inspectNow(text, options)
  expect(tokens.length).toBeGreaterThan(0)
  return tokens.flatMap(({ findings }) => findings).filter((finding) => finding.code === code)
}

/**
 * Tests every rule of an issuer: `{ code: { fires, quiet, says, severity } }`. `fires` and `quiet` are each a paste,
 * `[paste, options]`, or a function that gives one. `says` must match the message and the fix.
 */
export function testRules(issuer, cases) {
  describe(`${issuer.name}'s rules`, () => {
    test('each has its cases', () => expect(Object.keys(cases).sort()).toEqual(Object.keys(rulesOf(issuer)).sort()))
    for (const [code, { fires, quiet, says, severity = 'warning' }] of Object.entries(cases)) {
      test(`${code} fires`, async () => {
        expect(says).toBeInstanceOf(RegExp)
        const [finding] = await findingsOf(fires, code)
        expect(finding?.severity).toBe(severity)
        expect(`${finding.message} ${finding.fix}`).toMatch(says)
      })
      test(`${code} is quiet where it must be`, async () => expect(await findingsOf(quiet, code)).toEqual([]))
    }
  })
}
