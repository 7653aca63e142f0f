import { redact } from '../token/redact.ts'
import type { Setting } from './types.ts'

const CREDENTIAL = /^(?:KAFKA_KEY|\w+_(?:SECRET|ACCESS_KEY|ACCESS_ID|PASSWORD|PRIVATE_KEY|CREDENTIALS)\w*)$/i
/** A variable or a `tb_secret()` without a default only names a credential. */
const ONLY_A_NAME =
  /^["']?(?:\$\{?\w+\}?|\{\{\s*tb_(?:secret|var)\(\s*(["'])\w+\1\s*(?:,\s*(["'])\2\s*)?\)\s*\}\})?["']?$/
const DIRECTIVE_LINE = /^([ \t]*(\w+)[ \t]+)(>.*(?:\n[ \t]+.*)*|.*)/gm

const holdsCredential = (name: string, value: string) => CREDENTIAL.test(name) && !ONLY_A_NAME.test(value.trim())

export const masked = ({ name, value }: Setting): Setting => ({
  name,
  value: holdsCredential(name, value) ? '••••••••' : redact(value),
})

/** A datafile as it may be stored: each literal credential becomes a variable of its directive's name. */
export function withoutCredentials(text: string): string {
  const replaced = text.replace(DIRECTIVE_LINE, (line, start: string, name: string, value: string) => {
    if (/^(KAFKA|S3|GCS|IMPORT|EXPORT|DYNAMODB)_/i.test(name) && holdsCredential(name, value))
      return `${start}\${${name.toUpperCase()}}`
    return line
  })
  return redact(replaced)
}
