import { untrack } from 'svelte'
import { clock } from '../../ui/clock.svelte.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { addKeys, keys } from '../keys/state.svelte.ts'
import { navigation } from '../navigation.svelte.ts'
import { EMPTY_FORM, form } from './expectations.svelte.ts'
import { attach, paste, setPaste } from './state.svelte.ts'

const copyOf = (typed: typeof form) => ({ ...typed, acceptsToken: [...typed.acceptsToken] })
const currentSettings = () => ({ keys: { ...keys }, form: copyOf(form), pinned: clock.pinned })
type Settings = ReturnType<typeof currentSettings>

/** An example or a shared case that is on screen, with the user's own input from before it. */
let loadedCase = $state.raw<{ shown: typeof paste; settings: Settings; own: Settings; ownPaste: typeof paste }>()

export const isCaseShown = () => loadedCase !== undefined

/** The user's own keys and expectations: a loaded case's count only once the user has changed them. */
export function ownSettings(): Settings {
  const current = currentSettings()
  const pick = <Part extends keyof Settings>(part: Part) =>
    loadedCase && JSON.stringify(current[part]) === JSON.stringify(loadedCase.settings[part])
      ? loadedCase.own[part]
      : current[part]
  return { keys: pick('keys'), form: pick('form'), pinned: pick('pinned') }
}

function apply(settings: Settings) {
  Object.assign(keys, settings.keys)
  Object.assign(form, copyOf(settings.form))
  clock.pinned = settings.pinned
}

/** Shows a whole case in the Token panel. `prepare` sets its expectations and clock. With a name, it opens as a file. */
export function showCase(token: string, key: string, prepare: () => void, fileName?: string) {
  const own = ownSettings()
  const ownPaste = loadedCase?.shown.text === paste.text ? loadedCase.ownPaste : { ...paste }
  apply({ keys: { ...keys, text: key, encoding: 'text' }, form: EMPTY_FORM, pinned: undefined })
  prepare()
  setPaste(fileName ? '' : token)
  if (fileName) attach(fileName, new Blob([token]))
  loadedCase = { shown: { ...paste }, settings: currentSettings(), own, ownPaste }
  navigation.panel = 'Token'
  if (!ownPaste.text && !ownPaste.attachment && !own.keys.text) return
  notices.offerUndo("You'll get your own key and settings back when you paste another token.", () => {
    apply(own)
    Object.assign(paste, ownPaste)
    loadedCase = undefined
  })
}

/** An edit of a case's token, or an addition to it, is still that case. */
function isSameCase(shown: typeof paste, { text, attachment }: typeof paste): boolean {
  if (shown.attachment || attachment) return shown.attachment?.id === attachment?.id
  const [, payload = '', signature = ''] = /eyJ[\w-]*\.([\w-]*)\.([\w-]*)/.exec(shown.text) ?? []
  return [payload, signature].some((part) => part !== '' && text.includes(part))
}

/** Keeps a loaded case's throwaway key and clock away from the user's next token. */
export function dismissLoadedCase() {
  $effect(() => {
    const current = { ...paste }
    untrack(() => {
      if (!loadedCase || isSameCase(loadedCase.shown, current)) return
      apply(ownSettings())
      loadedCase = undefined
    })
  })
}

/** Shows a token, and offers to undo that if it covers another. */
export function replaceToken(token: string) {
  const before = { ...paste }
  if (before.text || before.attachment) notices.offerUndo('The token was replaced.', () => Object.assign(paste, before))
  setPaste(token)
  navigation.panel = 'Token'
}

export function inspectToken(token: string, key: string) {
  if (loadedCase) apply(ownSettings())
  loadedCase = undefined
  replaceToken(token)
  addKeys(key)
}
