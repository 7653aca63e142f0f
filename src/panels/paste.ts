import { isSecretFor } from '../lib/jwt/find/vocabulary.ts'
import { notices } from '../ui/notices.svelte.ts'
import { addKeys, KEY_MARK, keys } from './keys/state.svelte.ts'
import { navigation } from './navigation.svelte.ts'
import { replaceToken } from './token/replace.svelte.ts'
import { inspection, MAX_EDITABLE, paste, setPaste } from './token/state.svelte.ts'

const mint = () => import('./mint/state.svelte.ts')
const pipes = () => import('./pipes/open-from-elsewhere.ts')
const webhook = () => import('./webhook/state.svelte.ts')
const holdsToken = (text: string) => /eyJ[\w-]{8,}\.eyJ/.test(text)

const PEM_ALONE = /^(\w+=)?["']?-----BEGIN [^]*-----END [A-Z ]+-----(\\n)?["']?$/

const isKeyAlone = (text: string) => PEM_ALONE.test(text) || (text.startsWith('{') && text.includes('"kty"'))
const isTemplate = (text: string) => /^\s*\{/.test(text) && /\{\{\s*(user|org)\w*\./.test(text)
const isPipeFile = (text: string) => /^NODE \w/m.test(text) && /^SQL\s*>/m.test(text)
const isWebhook = (text: string) => /(svix|webhook)-(id|signature)/i.test(text) && !text.includes('"entries"')
const isMissingSecret = (text: string) =>
  inspection.fields.report?.signature !== 'valid' && isSecretFor(paste.text, text)

function addKey(text: string, onUndo?: () => void) {
  const before = keys.text
  addKeys(text)
  if (navigation.panel !== 'Token') navigation.panel = 'Keys'
  const nextStep = paste.text || paste.attachment ? '' : ' Now paste a token.'
  notices.offerUndo(`Added to Key.${nextStep}`, () => {
    keys.text = before
    onUndo?.()
  })
}

/** Takes what doesn't belong in the Token box: a key, the token's secret, another panel's text, or too long a text. */
export function divertFromTokenBox(pasted: string, selected: string): boolean {
  if (pasted.length > MAX_EDITABLE) {
    setPaste(pasted)
    return true
  }
  const isKey = (isKeyAlone(pasted.trim()) && !holdsToken(pasted)) || (!selected && isMissingSecret(pasted))
  const isForAnotherPanel = !paste.text && [isPipeFile, isTemplate, isWebhook].some((fits) => fits(pasted))
  // One word from a log can look like a secret, so Undo puts it where it was pasted.
  const pasteAfterAll = () => setPaste(`${paste.text}\n${pasted}`.trim())

  if (isKey) addKey(pasted, pasteAfterAll)
  else if (isForAnotherPanel) routePaste(pasted)
  return isKey || isForAnotherPanel
}

/** The first that fits takes the paste. Whatever fits none is searched for tokens. */
const ROUTES: [fits: (text: string) => boolean, take: (text: string) => unknown][] = [
  [isWebhook, async (request) => (await webhook()).receive({ request, body: '' })],
  [
    (text) => /^(\w+=)?["']?whsec_\S+$/.test(text.trim()),
    async (secret) => (await webhook()).receive({ secret: secret.trim() }),
  ],
  [isTemplate, async (text) => (await mint()).useTemplate(text)],
  [
    (text) => /^(NODE \w|SQL\s*>)|^\s*(%\s*)?(SELECT|WITH)\s/im.test(text),
    async (text) => (await pipes()).showPipe(text),
  ],
  [
    (text) => text.includes('/v0/pipes/') && (navigation.panel === 'Pipes' || !text.includes('eyJ')),
    async (text) => (await pipes()).showRequest(text),
  ],
  [(text) => KEY_MARK.test(text) && !holdsToken(text), addKey],
  [(text) => /^p\.eyJ\S+$/.test(text.trim()) && navigation.panel === 'Keys', addKey],
  [
    (text) => /createUser\(|email_addresses"|emailAddress(es)?"?:/.test(text) && !holdsToken(text),
    async (text) => (await mint()).useAsTestUser(text),
  ],
  [isMissingSecret, addKey],
]

export function routePaste(text: string) {
  const route = text.length > MAX_EDITABLE ? undefined : ROUTES.find(([fits]) => fits(text))
  void (route?.[1] ?? replaceToken)(text)
}
