import { warning, type Finding } from '../../finding.ts'
import { count } from '../../text/wording.ts'

/** A line of its own with random letters and digits. */
const OPAQUE_LINE = /^(?=[a-z_-]{0,200}\d)(?=[\d_-]{0,200}[a-z])[\w-]{16,200}(?=\r?$)/im

/** Someone pasted an error, and beside it a value that they take for a JWT. */
export function opaqueValue(text = ''): Finding[] {
  const value = OPAQUE_LINE.exec(text)?.[0]
  if (!value || value.startsWith('eyJ')) return []
  const message = `The pasted value isn't a JWT. It's an opaque string of ${count(value.length, 'character')}, which only its issuer can check.`
  const fix = 'Ask the issuer for a JWT. With Auth0, that takes an audience.'
  return [{ ...warning('token-not-found', message, fix), about: 'format', explains: ['format'] }]
}
