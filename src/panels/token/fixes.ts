import type { FixAction } from '../../lib/finding.ts'
import type { Named } from '../../lib/tinybird/project/find-place.ts'
import { clock } from '../../ui/clock.svelte.ts'
import { addKeys, keys } from '../keys/state.svelte.ts'
import { navigation } from '../navigation.svelte.ts'
import { expect } from './expectations.svelte.ts'
import { inspection, paste } from './state.svelte.ts'

async function checkAsWebhook() {
  const { receive } = await import('../webhook/state.svelte.ts')
  receive({ request: (await paste.attachment?.file.text()) ?? paste.text, body: '' })
}

const showInPipes = async (named: Named) => (await import('../pipes/open-from-elsewhere.ts')).showNamed(named)

/** Fills in the address. Fetching it takes a click of its own. */
export function offerJwks(url: string) {
  keys.jwksUrl = url
  navigation.panel = 'Keys'
}

/** `subject` is the token or webhook that the fix is for. A stopped clock applies only to that. */
export function applyFix(action: FixAction, subject = inspection.fields.report?.token ?? '') {
  if (action.type === 'expect') expect(action.values)
  else if (action.type === 'pin-clock') clock.stopFor(subject, action.at)
  else if (action.type === 'secret-encoding') keys.encoding = action.encoding
  else if (action.type === 'add-key') addKeys(action.text)
  else if (action.type === 'open-webhook') void checkAsWebhook()
  else if (action.type === 'open-pipe') void showInPipes(action)
  else if (action.type === 'add-scope') void import('./add-scope.ts').then((module) => module.addScopeToPaste(action))
  else if (action.type === 'offer-jwks') offerJwks(action.url)
}
