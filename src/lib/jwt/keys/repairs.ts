// What had to be mended to read a key. A server that gets the same text may not mend it.
import { info, warning, type Finding } from '../../finding.ts'
import { listOf } from '../../text/wording.ts'

export const ESCAPED_BREAK = /\\{1,8}[rn]/g
export const ESCAPED_NEWLINES = 'a literal \\n where line breaks belong'

/** Each completes "The key has …". */
const PEM_FAULTS: [sign: RegExp, fault: string][] = [
  [/\\{1,8}[rn]/, ESCAPED_NEWLINES],
  [/\\[ \t]*\n/, 'a backslash at the end of each line'],
  [/^ *[\w+/=][^\n\\]* [^\n\\]*$/, 'spaces where line breaks belong'],
  [/^[\w+/=]+$/, 'no line breaks'],
  [/\n[ \t]+[\w+/]/, 'indented lines'],
  [/\S\n\n+[\w+/]/, 'empty lines'],
  [/["'`]/, 'quotes inside it'],
  [/`[rn]|&#\w+;|<br/, 'HTML or shell codes where line breaks belong'],
  [/^[ \t]*(?:#|\/\/ |>|\* )/m, 'comment marks before its lines'],
]

/** `body` is the text between the BEGIN and END lines, and `armour` those two lines. */
export function pemFaults(body: string, armour: (string | undefined)[]): string[] {
  const faults = PEM_FAULTS.filter(([sign]) => sign.test(body)).map(([, fault]) => fault)
  if (armour.includes(undefined)) faults.push('no END line')
  else if (!armour.every((line) => /^-----[A-Z\d ]+[A-Z]-----$/.test(line!))) faults.push('damaged BEGIN or END lines')
  return faults
}

const LABELS: Record<string, RegExp> = {
  SPKI: /^PUBLIC KEY$/,
  'PKCS#8': /^PRIVATE KEY$/,
  'PKCS#1': /^RSA /,
  SEC1: /^EC /,
  'X.509 certificate': /CERTIFICATE$/,
}

export const labelFaults = (label: string | undefined, form: string): string[] =>
  label && LABELS[form]?.test(label) === false ? [`the label "${label}" on what is really ${form}`] : []

/** What was taken off a secret. `verbatim` is its line, which may start with a name. */
export function secretFaults(text: string, verbatim: string): string[] {
  const at = verbatim.lastIndexOf(text)
  if (at === -1) return []
  const after = verbatim.slice(at + text.length)
  if (/^["'`”’]/.test(after)) return ['quotes around it']
  if (after.includes('#')) return ['a comment after it']
  // Whatever reads `NAME=value` ends the value at the line's end.
  const isNamed = verbatim.slice(0, at).trim() !== ''
  if (isNamed && /^[\r\n]/.test(after)) return []
  return /^\s/.test(after) ? ['white space or a line break at its end'] : []
}

/** Such a secret is given as text to one library and decoded by another. */
export function ambiguousSecret(title: string, text: string): Finding[] {
  const isHex = /^(?:[\da-f]{2}){16,}$/i.test(text)
  const isBase64 = /^[\w+/-]{20,}={0,2}$/.test(text) && text.length % 4 === 0 && /[+/=]/.test(text)
  if (!isHex && !isBase64) return []
  const message = `${title} looks like ${isHex ? 'hex' : 'base64'}, and we used it as text. Some libraries decode it first.`
  return [{ ...info('secret-ambiguous', message), about: 'key', headline: 'Your server may decode its secret.' }]
}

export function reportRepairs(title: string, faults: string[] = []): Finding[] {
  if (faults.length === 0) return []
  const message = `${title} has ${listOf(faults)}. We fixed that here; most libraries don't.`
  const headline = 'Your server may not be able to read its key.'
  if (!faults.includes(ESCAPED_NEWLINES)) {
    return [{ ...info('key-repaired', message, 'Check that the running server gets the key without that.'), headline }]
  }
  const fix = `String literals and dotenv's double quotes fix it too, but Docker env files and most hosting dashboards don't. Store the key with real line breaks, or call .replaceAll('\\\\n', '\\n') on it.`
  return [{ ...warning('key-escaped-newlines', message, fix), headline }]
}
