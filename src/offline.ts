import { notices } from './ui/notices.svelte.ts'

/** Stores the app's own files, so that it works without its server. */
export async function storeApp() {
  const registration = await navigator.serviceWorker.register('./sw.js')
  const announce = () => {
    if (!registration.waiting || !navigator.serviceWorker.controller) return
    notices.show('A new version is ready. You will get it after you close all Tokenscope tabs.')
  }
  announce()
  registration.addEventListener('updatefound', () => registration.installing?.addEventListener('statechange', announce))
}
