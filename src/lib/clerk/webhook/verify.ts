import { error, info, warning, type Finding } from '../../finding.ts'
import { memo } from '../../memo.ts'
import { fromBase64, toBase64, utf8, type Bytes } from '../../text/bytes.ts'
import { indented } from '../../text/json-layout.ts'
import { parseObject, textOf } from '../../text/json.ts'
import { duration, isDate, looksLikeMilliseconds, relative, utc } from '../../text/time.ts'
import { listOf, show } from '../../text/wording.ts'
import { check } from '../../jwt/checks/check.ts'
import type { Check, Verdict } from '../../jwt/verify/types.ts'
import { HEADER_NAMES, readMessage, type Delivery, type Message } from './read.ts'
import { repairsOf } from './repairs.ts'
import { bodyWarnings, entryWarnings, headerWarnings, secretWarnings } from './sdk-warnings.ts'

export interface WebhookReport {
  verdict: Verdict
  reason: string | null
  checks: Check[]
  /** Such as `user.created`. */
  eventType?: string
  /** Indented if it is JSON. */
  payload: string
}

const TOLERANCE_SECONDS = 300
const MAX_LENGTH = 1_000_000
/** A repair costs a few hundred signatures of the whole body. */
const MAX_REPAIRED_LENGTH = 100_000
const RAW_BODY = 'Verify the raw body: use await request.text(), or put express.raw() before any JSON parser.'

/** Makes the `v1,…` entry for any body of one message. */
export async function signerFor(key: Bytes, id: string, seconds: number) {
  const hmac = await crypto.subtle.importKey('raw', key, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign'])
  return async (body: string) =>
    `v1,${toBase64(new Uint8Array(await crypto.subtle.sign('HMAC', hmac, utf8(`${id}.${seconds}.${body}`))))}`
}

function checkHeaders(message: Message): Check {
  const { headers } = message
  const missing = HEADER_NAMES.filter((name) => !headers[name]).map((name) => `svix-${name}`)
  const fix = 'Pass all three headers to the verifier, and check that no proxy strips them.'
  const findings =
    missing.length > 0
      ? [error('webhook-header-missing', `${listOf(missing)} ${missing.length > 1 ? 'are' : 'is'} missing.`, fix)]
      : headerWarnings(message)
  return check(
    'Headers',
    missing.length > 0 ? `${3 - missing.length} of 3` : headers.id!,
    'id, timestamp and signature',
    findings,
  )
}

function checkTimestamp(text: string, nowMs: number, isClockSet: boolean): Check {
  const seconds = parseInt(text, 10)
  const expected = `within 5 min of ${utc(nowMs)}`
  const fail = (finding: Finding, actual = show(text)) => check('Timestamp', actual, expected, [finding])
  if (looksLikeMilliseconds(seconds))
    return fail(error('time-in-milliseconds', 'The timestamp is in milliseconds.', 'Send Unix seconds.'))
  if (!isDate(seconds * 1000))
    return fail(error('time-not-a-number', `The timestamp is ${show(text)}, not Unix seconds.`))
  const age = Math.floor(nowMs / 1000) - seconds
  const actual = `${utc(seconds * 1000)}, ${relative(seconds * 1000, nowMs)}`
  if (Math.abs(age) <= TOLERANCE_SECONDS) return check('Timestamp', actual, expected)
  const action = { type: 'pin-clock', at: seconds * 1000, label: 'Check it as of when it was sent' } as const
  const gap = duration(age * 1000)
  if (age < 0) {
    const message = `The timestamp is ${gap} in the future, and only five minutes are allowed.`
    const fix = isClockSet ? 'You set the clock to an earlier time. Set it back to now.' : "Sync the receiver's clock."
    return fail(error('webhook-timestamp-future', message, fix, action), actual)
  }
  const fix = "You can't send a saved request again. Replay it from the dashboard, which signs it with a new timestamp."
  return fail(
    error('webhook-timestamp-stale', `The timestamp is ${gap} old, and only five minutes are allowed.`, fix, action),
    actual,
  )
}

async function whyInvalid(body: string, verifies: (body: string) => Promise<boolean>): Promise<Finding> {
  if (body.trim() === '' || body.trim() === '[object Object]') {
    return error(
      'webhook-body-missing',
      `The body is ${body.trim() || 'empty'}, so there is nothing to verify.`,
      RAW_BODY,
    )
  }
  for (const { body: repaired, steps, isReserialized } of body.length > MAX_REPAIRED_LENGTH ? [] : repairsOf(body)) {
    if (!(await verifies(repaired))) continue
    const [code, cause] = isReserialized
      ? ['webhook-body-reserialized', 'was parsed and serialized again']
      : ['webhook-line-ends', 'had its line ends changed']
    return error(
      code,
      `The secret is right, but the body ${cause}: it verifies with ${listOf(steps)}.`,
      `${RAW_BODY} Copying it here may also have changed it.`,
    )
  }
  const tried =
    body.length > MAX_REPAIRED_LENGTH
      ? 'The body is too long for us to try other layouts'
      : 'No other layout of the body matches either'
  const message = `The signature does not match. ${tried}. The secret is probably wrong, or the content was changed.`
  return error(
    'webhook-signature-invalid',
    message,
    'Each endpoint has its own signing secret, and development differs from production.',
  )
}

/** The key in what the user typed, or why there is none. */
function readSecret(typed: string): { encoded: string; key: Bytes } | Finding {
  const secret = /whsec_[^\s"']*/.exec(typed)?.[0] ?? typed.trim()
  if (!secret)
    return info(
      'key-missing',
      "We haven't checked the signature, because there's no secret.",
      "Paste the endpoint's whsec_ secret.",
    )
  const encoded = secret.replace(/^whsec_/, '')
  const key = /^[A-Za-z\d+/]+={0,2}$/.test(encoded) && fromBase64(encoded.replace(/=+$/, ''))
  if (key) return { encoded, key }
  const message = secret.startsWith('sk_')
    ? 'This is a Clerk secret key, not a signing secret.'
    : "This isn't a signing secret, which is whsec_ followed by base64."
  return error('webhook-secret-invalid', message, "Copy it from the endpoint's page in the dashboard.")
}

async function checkSignature(
  { headers: { id, timestamp = '', signature }, body }: Message,
  typed: string,
): Promise<Check> {
  const result = (actual: string, findings: Finding[], status: Check['status'] = 'unknown') =>
    check('Signature', actual, 'HMAC-SHA256 of id.timestamp.body', findings, status)
  const secret = readSecret(typed)
  if (!('key' in secret)) return result('unchecked', [secret])
  const { encoded, key } = secret
  const seconds = parseInt(timestamp, 10)
  if (!id || !signature || Number.isNaN(seconds)) return result('unchecked', [])
  const entries = signature.split(' ').map((entry) => entry.split(',', 2).join(','))
  if (!entries.some((entry) => entry.startsWith('v1,'))) {
    return result('invalid', [
      error(
        'webhook-signature-invalid',
        'The signature header has no entry that starts with "v1,".',
        'Pass the whole header to the verifier.',
      ),
    ])
  }
  const sign = await signerFor(key, id, seconds)
  const verifies = async (candidate: string) => entries.includes(await sign(candidate))
  const expected = await sign(body)
  if (!entries.includes(expected)) return result('invalid', [await whyInvalid(body, verifies)])
  const findings = [...secretWarnings(encoded, key), ...entryWarnings(signature, expected), ...bodyWarnings(body)]
  if (/^\s*["']whsec_/.test(typed))
    findings.unshift(
      warning(
        'secret-whitespace',
        "We removed the quotes around the secret. Check that your backend doesn't get them.",
      ),
    )
  return result('valid', findings, 'passed')
}

const signatureCheck = memo<Promise<Check>>()

/** Decides as the svix library does. It cannot know whether the message was already delivered once. */
export async function checkWebhook(delivery: Delivery, nowMs: number, isClockSet = false): Promise<WebhookReport> {
  const { request, body, secret } = delivery
  if (request.length + body.length > MAX_LENGTH) {
    const checks = [
      check(
        'Size',
        'over 1 MB',
        'at most 1 MB',
        [warning('input-too-large', 'The request is over the limit of 1 MB.')],
        'unknown',
      ),
    ]
    return { verdict: 'unverified', reason: null, checks, payload: '' }
  }
  const message = readMessage(delivery)
  const { timestamp } = message.headers
  const checks = [
    checkHeaders(message),
    ...(timestamp ? [checkTimestamp(timestamp, nowMs, isClockSet)] : []),
    await signatureCheck([request, body, secret], () => checkSignature(message, secret)),
  ]
  const reason = checks.find(({ status }) => status === 'failed')?.reason ?? null
  const event = parseObject(message.body)
  const unlessFailed = checks.every(({ status }) => status === 'passed') ? 'accepted' : 'unverified'
  return {
    verdict: reason ? 'rejected' : unlessFailed,
    reason,
    checks,
    eventType: textOf(event?.type),
    payload: event ? indented(message.body) : message.body,
  }
}
