import { notices } from './ui/notices.svelte.ts'

/** Long enough for a first paste to have the network to itself. */
const DELAY_MS = 2500

async function register() {
  const registration = await navigator.serviceWorker.register('./sw.js')
  const announce = () => {
    if (!registration.waiting || !navigator.serviceWorker.controller) return
    notices.show('A new version is ready. You will get it after you close all Tokenscope tabs.')
  }
  announce()
  registration.addEventListener('updatefound', () => registration.installing?.addEventListener('statechange', announce))
}

/** Stores the app's own files, so that it works without its server. Where the browser refuses, it simply needs the server. */
export function prepareForOffline() {
  if (import.meta.env.PROD && 'serviceWorker' in navigator) setTimeout(() => register().catch(() => {}), DELAY_MS)
}
