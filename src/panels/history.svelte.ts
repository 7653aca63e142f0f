import { notices } from '../ui/notices.svelte.ts'
import { navigation, PANEL_NAMES, slugOf } from './navigation.svelte.ts'

/** The state of the history entry from which Back leaves the app. */
const FIRST = 'first'
const LATER = 'later'
/** Keeps the work out of the frame that shows a paste. */
const ADD_ENTRY_AFTER_MS = 100

let shown = ''
let hasInput = false

function fragment(): string {
  const { panel, views } = navigation
  if (views[panel]) return `#${slugOf(panel)}/${views[panel]}`
  return panel === 'Token' ? '' : `#${slugOf(panel)}`
}

function record(method: 'pushState' | 'replaceState', state: unknown) {
  shown = fragment()
  try {
    history[method](state, '', location.pathname + location.search + shown)
  } catch {
    // Browsers refuse in some frames, and when asked too often. The app works without.
  }
}

/** Goes where the URL says. Any other fragment, a share link above all, is taken out of the history. */
function followUrl(state: unknown) {
  const { hash } = location
  const [, slug, view = ''] = /^#([a-z]+)(?:\/([a-z-]{1,30}))?$/.exec(hash || '#token') ?? []
  const panel = PANEL_NAMES.find((name) => slugOf(name) === slug)
  if (panel) {
    navigation.panel = panel
    navigation.views[panel] = view
  }
  navigation.dialog = undefined
  shown = fragment()
  // A needless replacement would cancel a second Back or Forward that is under way.
  if (hash !== shown || history.state !== state) record('replaceState', state)
  if (hash.startsWith('#share=')) void import('./share/link.ts').then(({ openLink }) => openLink(hash))
}

export function onPopState() {
  followUrl(history.state ?? LATER)
  if (hasInput && history.state === FIRST)
    notices.show("If you go back again, you'll leave Tokenscope and may lose what you pasted.")
}

/** A paste is never stored, so it gets a history entry of its own: one Back too many does not lose it. */
export function onInput() {
  hasInput = true
  setTimeout(() => history.state === FIRST && history.length > 1 && record('pushState', LATER), ADD_ENTRY_AFTER_MS)
}

/** Starts at the place in the URL, and adds each new place to the history. */
export function keepPlace() {
  followUrl(history.state ?? FIRST)
  $effect(() => {
    if (fragment() !== shown) record('pushState', LATER)
  })
}
