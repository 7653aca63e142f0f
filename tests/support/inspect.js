import { inspect } from '../../src/lib/index.ts'
import { now, rsa } from './tokens.js'

export const inspectNow = (text, options = {}) => inspect(text, { keys: rsa.pem, now, ...options })

export const first = async (text, options) => (await inspectNow(text, options)).tokens[0]

async function findingsOf(text, options) {
  const { tokens, findings } = await inspectNow(text, options)
  return [...findings, ...tokens.flatMap((token) => token.findings)]
}

export const codesOf = async (text, options) => (await findingsOf(text, options)).map(({ code }) => code)

export const findingOf = async (code, text, options) =>
  (await findingsOf(text, options)).find((each) => each.code === code)
