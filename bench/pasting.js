import { rsa, sessionClaims, signRsa } from '../tests/support/tokens.js'
import { pasteUntil, withApp } from './browser.js'
import { medianOf, report } from './measure.js'

const now = Math.floor(Date.now() / 1000)
const tokenFor = (sub) => signRsa({ ...sessionClaims(now), exp: now + 3600, sub })

await withApp(async (page) => {
  await page.getByRole('textbox', { name: 'Key' }).fill(rsa.pem)
  await page.getByRole('textbox', { name: 'Token' }).fill(tokenFor('first'))
  await page.locator('.cm-content[aria-label=Token]').click()
  let pastes = 0
  async function paste() {
    const sub = `user_${pastes++}_`
    await page.keyboard.press('ControlOrMeta+a')
    return pasteUntil(page, 'Token', tokenFor(sub), 'Verdict', sub)
  }

  const devtools = await page.context().newCDPSession(page)
  async function heap() {
    await devtools.send('HeapProfiler.collectGarbage')
    return (await devtools.send('Runtime.getHeapUsage')).usedSize
  }

  report('Paste to verdict in the page, median', await medianOf(201, paste), 'ms', 10)
  // By now the editor's undo history is full, and the code is compiled.
  await medianOf(100, paste)
  const before = await heap()
  await medianOf(1000, paste)
  report("The page's heap after 1,000 more pastes, against before", (await heap()) / before, '×', 1.1)
})
