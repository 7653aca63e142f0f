// Where verifyWebhook() of @clerk/backend refuses a message whose signature svix finds valid.
import { warning, type Finding } from '../../finding.ts'
import { toBase64, type Bytes } from '../../text/bytes.ts'
import { listOf } from '../../text/wording.ts'
import type { Message } from './read.ts'

export function headerWarnings({ withoutSvixName }: Message): Finding[] {
  if (withoutSvixName.length === 0) return []
  const named = (family: string) => listOf(withoutSvixName.map((name) => `${family}-${name}`))
  return [
    warning(
      'webhook-svix-headers-absent',
      `Clerk's verifyWebhook() refuses this: it needs ${named('svix')}, and does not read ${named('webhook')}.`,
      'Send the svix- names too, or verify with the svix library.',
    ),
  ]
}

export function secretWarnings(encoded: string, key: Bytes): Finding[] {
  const exact = toBase64(key)
  if (encoded === exact) return []
  const problem = exact.startsWith(encoded)
    ? `it lacks the "${exact.slice(encoded.length)}" at its end`
    : "its last characters aren't valid base64"
  return [
    warning(
      'webhook-secret-padding',
      `Clerk's verifyWebhook() refuses this secret: ${problem}.`,
      "Copy it whole from the endpoint's page in the dashboard.",
    ),
  ]
}

export function entryWarnings(header: string, signature: string): Finding[] {
  if (header.split(' ').includes(signature)) return []
  return [
    warning(
      'webhook-signature-suffix',
      "Clerk's verifyWebhook() refuses this: a comma follows the valid signature.",
      'Separate signatures with spaces only.',
    ),
  ]
}

function isEvent(body: string): boolean {
  try {
    return JSON.parse(body) !== null
  } catch {
    return false
  }
}

export function bodyWarnings(body: string): Finding[] {
  if (isEvent(body)) return []
  return [
    warning(
      'webhook-body-not-json',
      "The signature is valid, but the body is not a JSON event, so Clerk's verifyWebhook() throws. svix for JavaScript parses the body too.",
      'Sign and send the event as JSON.',
    ),
  ]
}
