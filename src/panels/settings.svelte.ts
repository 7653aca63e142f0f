import { layout } from '../ui/layout.svelte.ts'
import { notices } from '../ui/notices.svelte.ts'
import { keys } from './keys/state.svelte.ts'
import { form } from './token/expectations.svelte.ts'
import { ownSettings } from './token/replace.svelte.ts'
import { verifier } from './verifier.svelte.ts'

const STORAGE_KEY = 'tokenscope'
const FORMAT = 1
const SAVE_KEYS_AFTER_MS = 300
/** In case one is pasted into the wrong field. */
const LOOKS_SECRET = /eyJ[\w-]{8}|(?:sk|whsec|ak|mt|oat)_\w{12}|PRIVATE KEY/

let publicKeys = $state('')
let isWritable = true

export const storableExpectations = (typed: typeof form) =>
  Object.fromEntries(Object.entries(typed).filter(([, value]) => !LOOKS_SECRET.test(String(value))))

const snapshot = () =>
  JSON.stringify({ format: FORMAT, layout, expected: storableExpectations(ownSettings().form), publicKeys })
const DEFAULTS = snapshot()

/** A field that is null is an empty number field. */
function fits(value: unknown, current: unknown): boolean {
  if (current === null) return typeof value === 'number'
  return value !== null && typeof value === typeof current && Array.isArray(value) === Array.isArray(current)
}

/** Takes only the fields that the target has, and only if they are of the same type. */
export function assignKnown(target: Record<string, unknown>, source: unknown) {
  for (const [name, value] of Object.entries(source ?? {})) {
    if (Object.hasOwn(target, name) && fits(value, target[name])) target[name] = value
  }
}

function restore() {
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? DEFAULTS) as Record<string, unknown>
    // What a later version wrote is left for that version.
    isWritable = stored.format === FORMAT
    if (!isWritable) return
    assignKnown(layout, stored.layout)
    assignKnown(form, stored.expected)
    if (typeof stored.publicKeys === 'string') {
      publicKeys = stored.publicKeys
      keys.text = publicKeys
    }
  } catch {
    // Blocked or damaged storage: the defaults apply, and a failed write says so.
  }
}

function write(settings: string) {
  try {
    if (settings === DEFAULTS) localStorage.removeItem(STORAGE_KEY)
    else localStorage.setItem(STORAGE_KEY, settings)
  } catch {
    if (settings === DEFAULTS) return
    isWritable = false
    notices.show("This browser's storage is full or blocked, so we can't remember your settings and public keys.")
  }
}

export function forgetSettings() {
  write(DEFAULTS)
  isWritable = false
}

/** Brings back settings, layout and public keys, and stores them as they change. Never tokens, secrets or private keys. */
export function keepSettings() {
  restore()
  $effect(() => {
    const settings = snapshot()
    if (isWritable) write(settings)
  })
  $effect(() => {
    const { text } = ownSettings().keys
    if (!text) {
      publicKeys = ''
      return
    }
    const timer = setTimeout(
      async () => (publicKeys = await verifier.call((api) => api.publicKeysIn(text))),
      SAVE_KEYS_AFTER_MS,
    )
    return () => clearTimeout(timer)
  })
}
