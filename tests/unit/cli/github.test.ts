import { resolve } from 'node:path'
import fc from 'fast-check'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { annotation, logLine } from '../../../src/cli/github.ts'

const at = (file) => ({ file, line: 3, column: 5, range: { from: 0, to: 0 } })

beforeEach(() => vi.stubEnv('GITHUB_WORKSPACE', resolve('.')))
afterEach(() => vi.unstubAllEnvs())

test('a finding becomes one workflow command', () => {
  const finding = {
    severity: 'error',
    code: 'a-b',
    message: '100% wrong.',
    fix: 'Mend it.',
    location: at('x,y:z.pipe'),
  }
  expect(annotation(finding)).toBe('::error file=x%2Cy%3Az.pipe,line=3,col=5,title=a-b::100%25 wrong.%0AMend it.')
  expect(annotation({ severity: 'info', code: 'a-b', message: 'Hello.' })).toBe('::notice title=a-b::Hello.')
})

test("a path starts at the repository's root", () => {
  vi.stubEnv('GITHUB_WORKSPACE', resolve('..'))
  const line = annotation({ severity: 'warning', code: 'a-b', message: 'Hm.', location: at('a.pipe') })
  expect(line).toMatch(/^::warning file=[^/]+\/a\.pipe,/)
})

test("users' text can't start another command or add a property", () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\n', '\r', '::', ',', '%', '%0A', '#', '##[', '=') })
  const property = fc.property(text, text, (file, message) => {
    const line = annotation({ severity: 'error', code: 'a-b', message, location: at(`f${file}`) })
    const [, sent] = /^::error file=[^,:\r\n]+,line=3,col=5,title=a-b::([^\r\n]*)$/.exec(line)
    expect(line).not.toContain('##[')
    expect(decodeURIComponent(sent)).toBe(message.replaceAll('##[', '## ['))
  })
  fc.assert(property, { seed: 1 })
})

test('a line of the log is never a command', () => {
  expect(logLine(' ::error::a\n::stop-commands::b ##[error]c')).toBe(' : :error::a%0A::stop-commands::b ## [error]c')
})
