import type { WebhookExampleName } from '../../lib/examples/webhooks.ts'
import type { Delivery } from '../../lib/webhook/read.ts'
import { clock } from '../../ui/clock.svelte.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { verifier } from '../verifier.svelte.ts'

export const delivery = $state<Delivery>({ request: '', body: '', secret: '' })

export const WEBHOOK_EXAMPLES: [WebhookExampleName, string][] = [
  ['valid', 'Valid user.created'],
  ['stale', 'Stale timestamp'],
  ['reserialized', 'Re-serialized body'],
]

export async function loadExample(name: WebhookExampleName) {
  const before = { ...delivery }
  Object.assign(delivery, await verifier.call((api) => api.webhookExample(name, clock.now)))
  if (before.secret) notices.offerUndo('The example replaced your secret.', () => Object.assign(delivery, before))
}
