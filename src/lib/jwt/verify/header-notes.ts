import { info, warning, type Finding } from '../../finding.ts'
import { textOf, type JsonObject } from '../../text/json.ts'
import { count, listOf, show } from '../../text/wording.ts'
import { bytesIn } from '../keys/choose.ts'
import type { SignedToken } from '../types.ts'
import type { ProfileRules } from './types.ts'

const KEY_HINTS = ['jku', 'x5u', 'jwk', 'x5c']
const THUMBPRINTS = [
  { name: 'x5t', hash: 'SHA-1', bytes: 20 },
  { name: 'x5t#S256', hash: 'SHA-256', bytes: 32 },
]

/** What a thumbprint holds in place of its own hash, where its length shows that. */
function mistakenForm(value: string, bytes: number): string | undefined {
  if (/^(?:[\da-f]{2}:?){20,32}$/i.test(value)) return 'hex'
  if (bytesIn(value) === 2 * bytes) return 'hex text that was encoded again'
  const other = THUMBPRINTS.find((each) => each.bytes === bytesIn(value) && each.bytes !== bytes)
  return other && `a ${other.hash} hash (${count(other.bytes, 'byte')})`
}

const thumbprintProblems = (header: JsonObject) =>
  THUMBPRINTS.flatMap(({ name, hash, bytes }): Finding[] => {
    const value = textOf(header[name])
    const form = value && mistakenForm(value, bytes)
    if (!form) return []
    const message = `The header's ${name} holds ${form}, so no certificate matches it.`
    const fix = `Set ${name} to the certificate's ${hash} hash, in base64url.`
    return [{ ...warning('thumbprint-invalid', message, fix), about: name, explains: ['kid', 'signature'] }]
  })

/** What the header says of keys and extensions. */
export function headerNotes({ header }: SignedToken, rules: ProfileRules): Finding[] {
  const notes = KEY_HINTS.filter((name) => header[name] !== undefined).map((name) =>
    info(
      'header-key-ignored',
      `The header offers its own key in ${name}. It is not used: a forger could put any key there.`,
    ),
  )
  notes.push(...thumbprintProblems(header))
  const unknown = header.crit === undefined ? [] : [header.crit].flat().filter((name) => name !== 'b64')
  if (unknown.length === 0 || rules.ignoresCrit) return notes
  const message = `crit lists ${listOf(unknown.map(show))}. A verifier that doesn't implement that must refuse the token. We don't check it.`
  return [
    warning('crit-unsupported', message, 'Tell your library that you handle it, or have the signer leave it out.'),
    ...notes,
  ]
}
