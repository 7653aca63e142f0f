// Keeps credentials off the screen and out of storage.
import { redact } from '../../text/redact.ts'
import { either, sequence } from '../../text/regexp.ts'
import type { Setting } from './types.ts'

const SECRET_WORD = /SECRET|ACCESS_KEY|ACCESS_ID|PASSWORD|PRIVATE_KEY|KEY_PEM|CREDENTIALS/
/** `S3_SECRET`, `GCS_HMAC_ACCESS_ID` or `KAFKA_KEY`, but not `ENGINE_SORTING_KEY`. */
const CREDENTIAL_NAME = sequence(['^', either('KAFKA_KEY', `(?:\\w+_)?${either(SECRET_WORD)}\\w*`), '$'], 'i')

const VARIABLE = /\$\{?\w+\}?/
/** `{{ tb_secret("NAME") }}`, with no default or an empty one. */
const SECRET_TAG = /\{\{\s*tb_(?:secret|var)\(\s*(["'])\w+\1\s*(?:,\s*(["'])\2\s*)?\)\s*\}\}/
/** A value that only names a credential, or is empty. */
const ONLY_A_NAME = sequence([/^["']?/, `${either(VARIABLE, SECRET_TAG)}?`, /["']?$/])

/** `KAFKA_SECRET `, even in a comment. The groups are all of it, and the directive's name. */
const CONNECTOR_DIRECTIVE = /^([ \t#]{0,40}((?:KAFKA|S3|GCS|IMPORT|EXPORT|DYNAMODB)_\w+)[ \t]+)/
const BLOCK_VALUE = />.*(?:\n[ \t]+.*)*/
/** A JSON object, over any number of lines. */
const JSON_VALUE = /\{(?!\{)[^]{0,20000}?\}["']?$/
const CONNECTOR_LINE = sequence([CONNECTOR_DIRECTIVE, `(${either(BLOCK_VALUE, JSON_VALUE, '.*')})`], 'gim')

const INCLUDE_LINE = /^#? *INCLUDE .*/gim
/** `NAME=value`, as in `INCLUDE "kafka.incl" "KAFKA_SECRET=hunter2"`. */
const INCLUDE_ARGUMENT = /(?<=["' ])(\w+)=([^"'\n]+)/g
const PRIVATE_KEY = /(-----BEGIN [A-Z ]*PRIVATE KEY-----)[^-]{1,20000}/g

const ARGUMENT = /(?:[^,()]{1,300},\s*)/.source
/** `postgresql('host', 'db', 'table', 'user', `: the password comes fifth. */
const DATABASE_CALL = `(?:postgresql|mysql|mongodb)\\(\\s*${ARGUMENT}{4}`
/** `s3('url', 'key', `: the third argument is a secret if it is long, and otherwise a format. */
const STORAGE_CALL = `(?:s3|gcs|iceberg)\\(\\s*${ARGUMENT}{2}(?='[\\w/+]{30})`
const PASSWORD_ARGUMENT = sequence([`\\b(${either(DATABASE_CALL, STORAGE_CALL)})`, /'[^'{]+'/], 'gi')

/** In TypeScript: `secret: `, `const KAFKA_PASSWORD = `, or `secret('NAME', ` before its default. */
const SECRET_OPTION = /\b(?:secret|accessKey|serviceAccountCredentialsJson|password):\s*/
const SECRET_CONSTANT = /\bconst \w{0,40}(?:secret|password|access_?key|credentials)\w{0,40}(?:: string)? =\s*/
const SECRET_DEFAULT = /\bsecret\(\s*["'][\w-]+["'],\s*/
const SCRIPT_STRING = /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`[^`]{0,20000}`/
const inScript = (...starts: RegExp[]) => sequence([`(${either(...starts)})`, `(${either(SCRIPT_STRING)})`], 'gi')
const SCRIPT_SECRET = inScript(SECRET_OPTION, SECRET_CONSTANT, SECRET_DEFAULT)
/** `key` is a credential only in a Kafka connection. */
const KAFKA_KEY_OPTION = inScript(/\bkey:\s*/)

export const isCredentialName = (name: string) => CREDENTIAL_NAME.test(name)

const holdsCredential = (name: string, value: string) => isCredentialName(name) && !ONLY_A_NAME.test(value.trim())

export const masked = ({ name, value }: Setting): Setting => ({
  name,
  value: holdsCredential(name, value) ? '••••••••' : redact(value),
})

const variable = (name: string) => `\${${name.toUpperCase()}}`

const inDirective = (line: string, start: string, name: string, value: string) =>
  holdsCredential(name, value) ? start + variable(name) : line

const inInclude = (argument: string, name: string, value: string) =>
  holdsCredential(name, value) ? `${name}=${variable(name)}` : argument

const inString = (whole: string, start: string, literal: string) =>
  holdsCredential('SECRET', literal.slice(1, -1)) ? `${start}'${variable('SECRET')}'` : whole

/** A project's file as it may be stored: each literal credential becomes a variable, such as `${KAFKA_SECRET}`. */
export function withoutCredentials(text: string): string {
  const stored = redact(text)
    .replace(CONNECTOR_LINE, inDirective)
    .replace(INCLUDE_LINE, (line) => line.replace(INCLUDE_ARGUMENT, inInclude))
    .replace(PRIVATE_KEY, '$1…')
    .replace(PASSWORD_ARGUMENT, `$1'${variable('PASSWORD')}'`)
    .replace(SCRIPT_SECRET, inString)
  return stored.includes('KafkaConnection(') ? stored.replace(KAFKA_KEY_OPTION, inString) : stored
}
