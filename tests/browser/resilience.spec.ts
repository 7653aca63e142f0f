import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import sirv from 'sirv'
import { startServer } from '../../scripts/server.js'
import { sessionClaims, signRsa } from '../support/tokens.js'
import { box, button, expect, headline, openTab, region, secondsNow, test, tour } from './app.ts'

test.use({ serviceWorkers: 'allow' })

const isControlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller !== null)

/** A plain file server with the app under a path, and no headers of ours. */
async function staticHost() {
  const files = sirv('dist/app')
  const host = { version: 1 }
  const server = createServer((request, response) => {
    if (!request.url.startsWith('/tools/scope/')) return response.writeHead(404).end()
    request.url = request.url.slice('/tools/scope'.length)
    if (request.url !== '/sw.js') return files(request, response)
    response
      .writeHead(200, { 'content-type': 'text/javascript' })
      .end(`${readFileSync('dist/app/sw.js')}\n// ${host.version}`)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(host, {
    url: `http://127.0.0.1:${server.address().port}/tools/scope/`,
    stop: () => server.close().closeAllConnections(),
  })
}

test('after one visit every panel works with the server stopped, and the app can be installed', async ({ page }) => {
  const server = await startServer()
  await page.goto(server.url)
  await isControlled(page)
  const devtools = await page.context().newCDPSession(page)
  const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors')
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([])
  await server.stop()
  await page.reload()
  await tour(page)
  const fonts = await page.evaluate(async () => [...(await document.fonts.ready)].map(({ status }) => status))
  expect(fonts).toEqual(['loaded', 'loaded'])
  await button(page, 'App').click()
  await expect(page.getByText(`Tokenscope ${JSON.parse(readFileSync('package.json', 'utf8')).version}`)).toBeVisible()
})

test('it works on a static host under a path, and an update leaves the input alone', async ({ page }) => {
  const host = await staticHost()
  await page.goto(host.url)
  await tour(page)
  await isControlled(page)
  await box(page, 'Signing secret').fill('typed before the update')
  host.version++
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()))
  await expect(page.getByText('A new version is ready')).toBeVisible()
  await expect(box(page, 'Signing secret')).toHaveValue('typed before the update')
  host.stop()
})

/** The worker dies on receiving its next request, without answering it. */
async function doom(page, name) {
  await expect.poll(() => page.workers().some((worker) => worker.url().includes(name))).toBe(true)
  await page
    .workers()
    .find((worker) => worker.url().includes(name))
    .evaluate(() => (self.postMessage = () => self.close()))
}

async function takeOverClock(page) {
  await page.clock.install()
  await page.reload()
}

/** A worker is given up after seconds of silence, so the clock is moved on until the notice comes. */
async function expectRestart(page, notice) {
  const isShown = async () => {
    await page.clock.runFor(1000)
    return page.getByText(notice).isVisible()
  }
  await expect.poll(isShown, { intervals: [50] }).toBe(true)
}

test('a verification worker that dies in mid-request is replaced', async ({ page }) => {
  await takeOverClock(page)
  await box(page, 'Token').fill('nothing')
  await expect(headline(page)).toContainText('No token')
  await doom(page, 'verify')
  const token = signRsa(sessionClaims(secondsNow()))
  await box(page, 'Token').fill(token)
  await expectRestart(page, 'background check stopped')
  await expect(headline(page)).toContainText('Unverified')
  await expect(box(page, 'Token')).toHaveText(token)
})

test('a template worker that dies gets the project again, with the edit that it missed', async ({ page }) => {
  await takeOverClock(page)
  await openTab(page, 'Pipes')
  await box(page, 'Pipe').fill('SELECT {{1}}')
  await expect(region(page, 'Rendered SQL')).toContainText('SELECT 1')
  await doom(page, 'template')
  await box(page, 'Pipe').fill('SELECT {{2}}')
  await expectRestart(page, 'template worker stopped')
  await expect(region(page, 'Rendered SQL')).toContainText('SELECT 2')
})
