import { gzipSync } from 'node:zlib'
import { rsa, sessionClaims, signRsa } from '../tests/support/tokens.js'
import { withApp } from './browser.js'
import { report } from './measure.js'

await withApp(async (page) => {
  const scripts = new Set()
  let hasVerdict = false
  page.context().on('request', (request) => !hasVerdict && request.url().endsWith('.js') && scripts.add(request.url()))
  await page.exposeFunction('onVerdict', () => (hasVerdict = true))
  await page.reload()
  await page.evaluate(() => {
    const check = () =>
      document.querySelector('[data-headline]')?.textContent.includes('Accepted') && window.onVerdict()
    new MutationObserver(check).observe(document.body, { subtree: true, childList: true, characterData: true })
  })
  await page.getByRole('textbox', { name: 'Key' }).fill(rsa.pem)
  await page.getByRole('textbox', { name: 'Token' }).fill(signRsa(sessionClaims(Math.floor(Date.now() / 1000))))
  await page.getByRole('region', { name: 'Verdict' }).getByText('Accepted').waitFor()

  const sizes = await Promise.all(
    [...scripts].map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length),
  )
  if (![...scripts].some((url) => url.includes('worker'))) throw new Error('The worker was not counted.')
  report('Gzipped script up to the first verdict', sizes.reduce((sum, size) => sum + size) / 1000, 'kB', 140)
})
