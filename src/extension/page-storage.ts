import { attach } from '../panels/token/state.svelte.ts'
import { notices } from '../ui/notices.svelte.ts'

/** Runs in the inspected page. It is a constant, and only reads. */
const READ_STORAGE =
  'JSON.stringify({ cookie: document.cookie, localStorage: { ...localStorage }, sessionStorage: { ...sessionStorage } })'

/** What comes back is the page's word, so it is searched as a paste is. HttpOnly cookies show only in requests. */
export function listPageTokens() {
  chrome.devtools.inspectedWindow.eval<unknown>(READ_STORAGE, (...[text]) => {
    if (typeof text === 'string') attach("The page's cookies and storage", new Blob([text]))
    else notices.show("We can't read this page's cookies and storage.")
  })
}
