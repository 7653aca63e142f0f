// The main jobs in an ordinary Firefox. Playwright needs a patched one, so Puppeteer drives it over WebDriver BiDi.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { launch } from 'puppeteer-core'
import { firefoxPath } from '../../scripts/browser.js'
import { signHmac } from '../support/tokens.js'
import { expect, secondsNow, test as inChromium } from './app.ts'

const executablePath = firefoxPath()
const launchFirefox = () =>
  launch({ browser: 'firefox', executablePath, defaultViewport: { width: 1280, height: 720 } })

const test = inChromium.extend({
  firefox: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to learn a fixture's needs.
    async ({}, use) => {
      const browser = await launchFirefox()
      await use(browser)
      await browser.close()
    },
    { scope: 'worker' },
  ],
  tab: async ({ firefox, server }, use) => {
    const context = await firefox.createBrowserContext()
    const tab = await context.newPage()
    const errors = []
    tab.on('pageerror', (error) => errors.push(error.message))
    await tab.goto(server.url)
    await use(tab)
    expect(errors).toEqual([])
    await context.close()
  },
  // A Firefox that the test may disconnect from, and a server to which its page can still report.
  // eslint-disable-next-line no-empty-pattern -- as above
  unattended: async ({}, use) => {
    const listener = createServer().listen(0, '127.0.0.1')
    const firefox = await launchFirefox()
    await use({ firefox, listener })
    firefox.process().kill()
    await once(firefox.process(), 'exit')
    listener.closeAllConnections()
    listener.close()
  },
})

test.skip(!executablePath, 'No Firefox was found. FIREFOX_PATH can name one.')

const named = (role, name) => `::-p-aria([role="${role}"][name="${name}"])`
const click = (tab, role, name) => tab.locator(named(role, name)).click()

async function type(tab, name, text) {
  await click(tab, 'textbox', name)
  await tab.keyboard.type(text)
}

/** Not by role, which takes Firefox seconds on a large page. */
const regionNamed = (name) => `section[aria-label="${name}"]`

function expectText(tab, region) {
  const textOf = (selector) => document.querySelector(selector)?.innerText ?? ''
  return expect.poll(() => tab.evaluate(textOf, regionNamed(region)))
}

async function openExampleProject(tab) {
  await click(tab, 'button', 'Examples')
  await click(tab, 'button', 'A multi-tenant project')
  await expectText(tab, 'Rendered SQL').toContain("'org_acme'")
}

test('a token is verified, then rejected for its audience', async ({ tab }) => {
  await type(tab, 'Token', signHmac({ aud: 'orders', exp: secondsNow() + 600 }, 'hunter2'))
  await expectText(tab, 'Claims').toContain('orders')
  await type(tab, 'Key', 'hunter2')
  await expectText(tab, 'Verdict').toContain('Accepted')
  await type(tab, 'Audience', 'orders/')
  await expectText(tab, 'Verdict').toMatch(/Rejected.*slash/s)
})

test('a redirect loop is blamed on the clock', async ({ tab }) => {
  await click(tab, 'button', 'Redirect loop')
  await expectText(tab, 'Verdict').toMatch(/clock is .* fast/)
})

test('a token is minted, and a webhook is checked', async ({ tab }) => {
  await click(tab, 'tab', 'Mint')
  await expectText(tab, 'Signed token').toContain('eyJ')
  await click(tab, 'tab', 'Webhook')
  await click(tab, 'button', 'Stale timestamp')
  await expectText(tab, 'Verdict').toMatch(/stale|too old/i)
})

test('a project renders, outlives a reload and is audited', async ({ tab }) => {
  await openExampleProject(tab)
  await tab.waitForSelector('[data-saving=false]')
  await tab.reload()
  await expectText(tab, 'Rendered SQL').toContain('Rendered, not run')

  await click(tab, 'tab', 'Isolation')
  await tab.locator(`${regionNamed('Isolation')} button::-p-text(org_id)`).click()
  await expectText(tab, 'Isolation').toMatch(/1 leak.*recent_visits/s)
})

/** Runs in the page. It waits for an answer from `reportUrl`, runs the project's tests, and posts their summary there. */
function runTestsAndReport(reportUrl) {
  const runButton = [...document.querySelectorAll('button')].find(({ innerText }) => innerText === 'Run tests')
  const poll = setInterval(() => {
    const summary = document.querySelector('[aria-label="Test results"] [data-headline]')?.innerText ?? ''
    if (!/passed|failed/.test(summary)) return
    clearInterval(poll)
    navigator.sendBeacon(reportUrl, summary)
  }, 200)
  fetch(reportUrl).then(() => runButton.click())
}

// ClickHouse's workers often hang as they start while a BiDi session is open. So we end it, and the page reports by itself.
test("ClickHouse runs the project's tests", async ({ server, unattended: { firefox, listener } }) => {
  test.slow()
  const tab = await firefox.newPage()
  await tab.goto(server.url)
  await openExampleProject(tab)
  const asksToStart = once(listener, 'request')
  await tab.evaluate(runTestsAndReport, `http://127.0.0.1:${listener.address().port}/`)
  const [, permission] = await asksToStart
  await firefox.disconnect()
  permission.writeHead(204, { 'Access-Control-Allow-Origin': '*' }).end()

  const [report] = await once(listener, 'request')
  expect(await text(report)).toContain('13 passed, 0 failed')
})
