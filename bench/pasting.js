import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { rsa, sessionClaims, signRsa } from '../tests/support/tokens.js'
import { pasteUntil, withApp } from './browser.js'
import { median, medianOf, report } from './measure.js'

const now = Math.floor(Date.now() / 1000)
const tokenFor = (sub) => signRsa({ ...sessionClaims(now), exp: now + 3600, sub })

/**
 * Runs in the page. Times the next Ctrl+V from the key's own time stamp, which includes its way into the page.
 * It asks for no frame before the page has changed, since an early frame would delay the one that counts.
 */
function watchPaste([selector, expected]) {
  const watched = document.querySelector(selector)
  const isThere = () => watched.textContent.includes(expected)
  const frame = () => new Promise((resolve) => requestAnimationFrame(resolve))
  const change = (element, isDone) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!isDone()) return
        observer.disconnect()
        resolve()
      })
      observer.observe(element, { subtree: true, childList: true, characterData: true })
    })

  let pressedAt
  addEventListener('keydown', ({ timeStamp }) => (pressedAt = timeStamp), { capture: true, once: true })
  const isInFirstFrame = change(document.activeElement, () => true)
    .then(frame)
    .then(isThere)
  window.timing = change(watched, isThere).then(async () => {
    const drawn = performance.now() - pressedAt
    await frame()
    // A task posted from a frame's callback runs once that frame is painted.
    await scheduler.postTask(() => {}, { priority: 'user-blocking' })
    return { drawn, painted: performance.now() - pressedAt, isInFirstFrame: await isInFirstFrame }
  })
}

/** A second tab with only a bare CodeMirror editor. */
async function openBareEditor(browser) {
  const lib = { entry: fileURLToPath(new URL('bare-editor.js', import.meta.url)), formats: ['iife'], name: 'bare' }
  const [{ output }] = await build({ configFile: false, logLevel: 'error', build: { lib, write: false } })
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } })
  await page.addScriptTag({ content: output[0].code })
  await page.locator('.cm-content').click()
  return page
}

await withApp(async (page) => {
  const bare = await openBareEditor(page.context().browser())
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write'])
  await page.getByRole('textbox', { name: 'Token' }).fill(tokenFor('first'))
  await page.getByRole('textbox', { name: 'Key' }).fill(rsa.pem)
  await page.locator('.cm-content[aria-label=Token]').click()
  let pastes = 0

  async function keystroke(target, watched, expected) {
    await target.keyboard.press('ControlOrMeta+a')
    await target.keyboard.down('ControlOrMeta')
    await target.evaluate(watchPaste, [watched, expected])
    // Lets the page go idle, and meets the frame clock at a different phase each time.
    await target.waitForTimeout(60 + (pastes % 17))
    await target.keyboard.down('v')
    const timing = await target.evaluate(() => window.timing)
    await target.keyboard.up('v')
    await target.keyboard.up('ControlOrMeta')
    return timing
  }
  // The two take turns with each token, so that the machine's load is the same for both.
  const [ours, theirs] = [[], []]
  while (ours.length < 101) {
    const sub = `user_${pastes++}_`
    const token = tokenFor(sub)
    await page.evaluate((text) => navigator.clipboard.writeText(text), token)
    ours.push(await keystroke(page, '[aria-label="Claims"]', sub))
    theirs.push(await keystroke(bare, '.cm-content', token))
  }
  await bare.close()
  const middle = (timings, moment) => median(timings.map((timing) => timing[moment]))
  const ratio = (moment) => middle(ours, moment) / middle(theirs, moment)
  report('Ctrl+V to the claims in the page, median', middle(ours, 'drawn'), 'ms')
  report('  against a paste into a bare CodeMirror editor', ratio('drawn'), '×', 1.5)
  report('  to the end of the frame that paints them', middle(ours, 'painted'), 'ms')
  report("  against the bare editor's frame", ratio('painted'), '×')
  const inFirstFrame = ours.filter(({ isInFirstFrame }) => isInFirstFrame).length
  report('  pastes where the first frame to show the token has them', (100 * inFirstFrame) / ours.length, '%')

  async function paste() {
    const sub = `user_${pastes++}_`
    await page.keyboard.press('ControlOrMeta+a')
    return pasteUntil(page, 'Token', tokenFor(sub), 'Claims', sub)
  }
  const devtools = await page.context().newCDPSession(page)
  async function heap() {
    await devtools.send('HeapProfiler.collectGarbage')
    return (await devtools.send('Runtime.getHeapUsage')).usedSize
  }
  // By now the editor's undo history is full, and the code is compiled.
  await medianOf(200, paste)
  const before = await heap()
  await medianOf(1000, paste)
  report("The page's heap after 1,000 more pastes, against before", (await heap()) / before, '×', 1.1)
})
