import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { rsa, sessionClaims, signRsa } from '../tests/support/tokens.js'
import { pasteUntil, withApp } from './browser.js'
import { median, medianOf, report } from './measure.js'

const now = Math.floor(Date.now() / 1000)
const tokenFor = (sub) => signRsa({ ...sessionClaims(now), exp: now + 3600, sub })

/** Runs in the page. Times the next Ctrl+V from the key's own time stamp, which includes its way into the page. */
function watchPaste([selector, expected]) {
  const watched = document.querySelector(selector)
  const box = document.activeElement
  const before = box.textContent
  window.timing = new Promise((resolve) => {
    let pressedAt
    let frames = 0
    let drawn
    const onKey = ({ key, timeStamp }) => {
      if (key !== 'v') return
      pressedAt = timeStamp
      removeEventListener('keydown', onKey, true)
    }
    const onFrame = () => {
      if (box.textContent !== before) frames++
      if (drawn === undefined) requestAnimationFrame(onFrame)
      // A task posted from a frame's callback runs once that frame is painted.
      else
        scheduler.postTask(() => resolve({ drawn, painted: performance.now() - pressedAt, frames }), {
          priority: 'user-blocking',
        })
    }
    const observer = new MutationObserver(() => {
      if (!watched.textContent.includes(expected)) return
      drawn = performance.now() - pressedAt
      observer.disconnect()
    })
    observer.observe(watched, { subtree: true, childList: true, characterData: true })
    addEventListener('keydown', onKey, true)
    addEventListener('paste', () => requestAnimationFrame(onFrame), { capture: true, once: true })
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
    await target.evaluate(watchPaste, [watched, expected])
    // Lets the page go idle, and meets the frame clock at a different phase each time.
    await target.waitForTimeout(60 + (pastes % 17))
    await target.keyboard.press('ControlOrMeta+v')
    return target.evaluate(() => window.timing)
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
  report('Ctrl+V to the end of the frame that paints the claims, median', middle(ours, 'painted'), 'ms')
  report(
    '  against a paste into a bare CodeMirror editor',
    middle(ours, 'painted') / middle(theirs, 'painted'),
    '×',
    1.5,
  )
  report('  to the claims in the page, before they are painted', middle(ours, 'drawn'), 'ms')
  report("  to the bare editor's text in its page", middle(theirs, 'drawn'), 'ms')
  const inFirstFrame = ours.filter(({ frames }) => frames <= 1).length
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
