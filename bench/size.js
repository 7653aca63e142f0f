import { gzipSync } from 'node:zlib'
import { rsa, sessionClaims, signRsa } from '../tests/support/tokens.js'
import { withApp } from './browser.js'
import { report } from './measure.js'

async function kilobytes(urls) {
  const sizes = await Promise.all(urls.map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length))
  return sizes.reduce((sum, size) => sum + size) / 1000
}

/** The scripts that the page and its worker request until the verdict is drawn, and until the editor has loaded too. */
async function scriptsFor(page, paste) {
  const scripts = new Set()
  let untilVerdict
  const note = (request) => request.url().endsWith('.js') && !request.serviceWorker() && scripts.add(request.url())
  page.context().on('request', note)
  await page.exposeFunction('onVerdict', () => {
    untilVerdict ??= [...scripts]
  })
  await page.reload()
  await page.evaluate(() => {
    const check = () => /Accepted/.test(document.querySelector('[data-headline]')?.textContent) && window.onVerdict()
    new MutationObserver(check).observe(document.body, { subtree: true, childList: true, characterData: true })
  })
  // Key appears once Token has text. A space leaves the real paste as the first to be judged.
  await page.getByRole('textbox', { name: 'Token' }).fill(' ')
  await page.getByRole('textbox', { name: 'Key' }).fill(rsa.pem)
  await page.getByRole('textbox', { name: 'Token' }).fill(paste)
  await page.getByRole('region', { name: 'Verdict' }).getByText('Accepted').waitFor()
  await page.locator('.cm-content[aria-label=Token]').waitFor()
  await page.waitForTimeout(1000)
  if (!untilVerdict.some((url) => url.includes('worker'))) throw new Error('The worker was not counted.')
  return { untilVerdict: await kilobytes(untilVerdict), inAll: await kilobytes([...scripts]) }
}

const token = signRsa({ ...sessionClaims(Math.floor(Date.now() / 1000)), exp: 4_000_000_000 })

await withApp(async (page) => {
  const { untilVerdict, inAll } = await scriptsFor(page, token)
  report('Gzipped script up to the first verdict', untilVerdict, 'kB', 108)
  report('  in all, with the editor', inAll, 'kB', 215)
})
for (const [name, paste] of Object.entries({ 'after "Bearer"': `Bearer ${token}`, 'in quotes': `"${token}"` })) {
  await withApp(async (page) => {
    const { untilVerdict } = await scriptsFor(page, paste)
    report(`  up to the verdict on a token ${name}`, untilVerdict, 'kB', 108)
  })
}
await withApp(async (page) => {
  const { untilVerdict } = await scriptsFor(page, `curl https://a.test -H 'Authorization: Bearer ${token}'`)
  report("  up to a whole request's answer", untilVerdict, 'kB')
})
