import { gzipSync } from 'node:zlib'
import { rsa, sessionClaims, signRsa } from '../tests/support/tokens.js'
import { withApp } from './browser.js'
import { report } from './measure.js'

await withApp(async (page) => {
  const scripts = new Set()
  page.context().on('request', (request) => request.url().endsWith('.js') && scripts.add(request.url()))
  await page.reload()
  await page.getByRole('textbox', { name: 'Key' }).fill(rsa.pem)
  await page.getByRole('textbox', { name: 'Token' }).fill(signRsa(sessionClaims(Math.floor(Date.now() / 1000))))
  await page.getByRole('region', { name: 'Verdict' }).getByText('Accepted').waitFor()

  const sizes = await Promise.all(
    [...scripts].map(async (url) => gzipSync(await (await fetch(url)).arrayBuffer()).length),
  )
  if (![...scripts].some((url) => url.includes('worker'))) throw new Error('The worker was not counted.')
  report('Gzipped script up to the first verdict', sizes.reduce((sum, size) => sum + size) / 1000, 'kB', 140)
})
