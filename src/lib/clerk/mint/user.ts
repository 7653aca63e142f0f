import JSON5 from 'json5'
import { error, info, warning, type Finding } from '../../finding.ts'
import { fieldsOf, isObject, isTooDeep, textOf, type JsonObject } from '../../text/json.ts'
import { placeIn } from '../../text/position.ts'
import { either, sequence } from '../../text/regexp.ts'
import { checkDigest } from './hashers.ts'
import type { ClaimsContext } from './shortcodes.ts'

export interface TestUser {
  /** Absent where the text cannot be read. It holds only shortcode fields: no password, no private metadata. */
  context?: ClaimsContext
  findings: Finding[]
}

const MAX_USER_LENGTH = 200_000
const STRING = either(/"(?:[^"\\\n]|\\.)*"/, /'(?:[^'\\\n]|\\.)*'/)
/** The `User ` of `User {`. */
const CLASS_NAME = /\b_?[A-Z]\w* (?=\{)/
/** `[Object]` or `undefined` */
const LEFT_OUT = /\[_?[A-Z]\w*\]|\bundefined\b/
/** What console.log adds to an object. Strings are matched too, so that nothing inside one is taken for it. */
const CONSOLE_NOISE = sequence([either(STRING, CLASS_NAME, LEFT_OUT)], 'g')
const STRING_OR_BRACE = sequence([either(STRING, /[{}]/)], 'g')

function endOfObject(text: string, start: number): number | undefined {
  let depth = 0
  for (const { 0: piece, index } of text.slice(start).matchAll(STRING_OR_BRACE)) {
    if (piece === '{') depth++
    if (piece === '}') depth--
    if (depth === 0) return start + index + 1
  }
  return undefined
}

/** It keeps the length, so that a position in the result is one in the original. */
function blanked(noise: string): string {
  if (/^["']/.test(noise)) return noise
  const isClassName = noise.endsWith(' ')
  return (isClassName ? '' : 'null').padEnd(noise.length)
}

/** Reads JSON, a JavaScript object, or what console.log prints of one, with any code around it. */
export function readLooseObject(file: string, text: string): { object?: JsonObject; findings: Finding[] } {
  const fail = (offset: number, message: string) => ({
    findings: [placeIn(file, text, { from: offset, to: offset + 1 }, error('json-invalid', message))],
  })
  if (text.length > MAX_USER_LENGTH || isTooDeep(text))
    return fail(0, 'This is too long or too deep: the limit is 200 kB.')
  const start = text.indexOf('{', text.indexOf('createUser('))
  if (start === -1) return fail(0, 'This must be an object, in { and }.')
  const end = endOfObject(text, start)
  const source = text.slice(0, start).replace(/[^\n]/g, ' ') + text.slice(start, end).replace(CONSOLE_NOISE, blanked)
  try {
    return { object: JSON5.parse<JsonObject>(source), findings: [] }
  } catch (cause) {
    const {
      lineNumber = 1,
      columnNumber = 1,
      message,
    } = cause as Error & { lineNumber?: number; columnNumber?: number }
    const offset = source.split('\n', lineNumber - 1).reduce((sum, line) => sum + line.length + 1, columnNumber - 1)
    return fail(
      Math.max(0, Math.min(offset, text.length - 1)),
      message.includes('end of input')
        ? 'The object is never closed.'
        : 'This character does not belong here. Is a comma or a quote missing?',
    )
  }
}

/** The SDK writes firstName where the API writes first_name. */
const snakeCased = (value: unknown): JsonObject =>
  Object.fromEntries(
    Object.entries(fieldsOf(value)).map(([name, each]) => [
      name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      each,
    ]),
  )

/** Clerk writes a time in seconds, in milliseconds or as a date. */
function seconds(time: unknown): number | undefined {
  if (typeof time === 'number' && time < 1e11) return Math.floor(time)
  const ms = typeof time === 'number' ? time : Date.parse(textOf(time) ?? '')
  return Number.isNaN(ms) ? undefined : Math.floor(ms / 1000)
}

/** createUser() makes the first address primary and verified. A stored user says which is. */
function primary(
  user: JsonObject,
  field: 'email_address' | 'phone_number',
  plural: string,
): [address: unknown, isVerified: boolean | null] {
  const [given] = [user[field] ?? []].flat()
  if (given !== undefined) return [given, true]
  const all = [user[plural] ?? []].flat().map(snakeCased)
  const named = user[`primary_${field}`]
  if (typeof named === 'string') return [named, null]
  const chosen = isObject(named) ? snakeCased(named) : all.find(({ id }) => id === user[`primary_${field}_id`])
  if (!chosen) return [null, false]
  return [chosen[field], isObject(chosen.verification) ? chosen.verification.status === 'verified' : null]
}

function userFields(user: JsonObject, nowMs: number): JsonObject {
  const [email, emailVerified] = primary(user, 'email_address', 'email_addresses')
  const [phone, phoneVerified] = primary(user, 'phone_number', 'phone_numbers')
  const { id, external_id, first_name, last_name, username, image_url, public_metadata, unsafe_metadata } = user
  return {
    id: id ?? 'user_2example',
    external_id,
    first_name,
    last_name,
    full_name: [first_name, last_name].filter(Boolean).join(' ') || null,
    username,
    image_url,
    primary_email_address: email,
    primary_phone_number: phone,
    email_verified: emailVerified,
    phone_number_verified: phoneVerified,
    two_factor_enabled: user.two_factor_enabled ?? user.totp_secret != null,
    created_at: seconds(user.created_at) ?? seconds(nowMs),
    updated_at: seconds(user.updated_at) ?? seconds(nowMs),
    public_metadata: public_metadata ?? {},
    unsafe_metadata: unsafe_metadata ?? {},
  }
}

function creationProblems(user: JsonObject): Finding[] {
  const findings = checkDigest(user.password_digest, user.password_hasher)
  if (typeof user.password === 'string' && user.password.length < 8 && !user.skip_password_checks) {
    findings.push(
      error('password-short', 'Clerk refuses a password of fewer than 8 characters, unless skipPasswordChecks is set.'),
    )
  }
  if (user.password != null && user.password_digest != null)
    findings.push(warning('password-twice', 'Give password or passwordDigest, not both.'))
  for (const [field, name] of [
    ['email_address', 'emailAddress'],
    ['phone_number', 'phoneNumber'],
  ] as const) {
    if (typeof user[field] === 'string') findings.push(warning('user-field', `createUser() takes ${name} as a list.`))
  }
  if (user.created_at != null && seconds(user.created_at) === undefined)
    findings.push(warning('user-field', 'createdAt is not an RFC 3339 time.'))
  return findings
}

function membershipContext(membership: JsonObject, nowMs: number): ClaimsContext {
  const { id, name, slug, public_metadata = {} } = snakeCased(membership.organization)
  const member = snakeCased(membership.public_user_data)
  const email_address = textOf(member.identifier)?.includes('@') ? [member.identifier] : undefined
  return {
    user: userFields({ ...member, id: member.user_id, email_address }, nowMs),
    org: { id, name, slug, public_metadata, role: membership.role },
    org_membership: { permissions: membership.permissions ?? [], public_metadata: membership.public_metadata ?? {} },
  }
}

/** Takes createUser() parameters, a User of the SDK or the Backend API, a membership, or a webhook that holds one. */
export function userFromObject(object: JsonObject, nowMs: number): TestUser {
  const data = snakeCased([object.data ?? (isObject(object.user) ? object.user : object)].flat()[0])
  if (isObject(data.organization) && 'role' in data) return { context: membershipContext(data, nowMs), findings: [] }
  if (data.deleted || (data.object ?? 'user') !== 'user') {
    const what = data.deleted ? 'a deleted user, of which only the id is left' : `a Clerk ${String(data.object)}`
    return { findings: [error('user-unreadable', `This is ${what}.`, 'Paste a user, or an organization membership.')] }
  }
  const user = userFields(data, nowMs)
  const findings = creationProblems(data)
  if (user.email_verified === null)
    findings.push(
      info('user-field', "This text doesn't say whether the address is verified, so email_verified is null."),
    )
  if (
    ['password', 'password_digest', 'totp_secret', 'backup_codes'].some((name) => data[name] != null) ||
    Object.keys(snakeCased(data.private_metadata)).length > 0
  ) {
    findings.push(
      info(
        'user-private',
        'Passwords and private metadata are left out. They never go into a token, and are not stored.',
      ),
    )
  }
  return { context: { user }, findings }
}

export function readUser(text: string, nowMs: number): TestUser {
  const { object, findings } = readLooseObject('user', text)
  return object ? userFromObject(object, nowMs) : { findings }
}
