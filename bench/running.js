// Running SQL, on the tests of polarsource/polar. POLAR_PROJECT names the folder with its datafiles.
import assert from 'node:assert/strict'
import { execFile, execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { promisify } from 'node:util'
import { withApp } from './browser.js'
import { median, report, timed } from './measure.js'

const PROJECT = resolve(process.env.POLAR_PROJECT ?? '../shared/conformance/data/projects/polar')
const RUNS = Number(process.env.BENCH_RUNS ?? 3)
const CHANGES = 41
const PAUSE_MS = 150
const PASSED = '12 passed, 0 failed'
const ENDPOINT = 'event_types_endpoint.pipe'
const ORGANIZATIONS = ['aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa', '99999999-9999-9999-9999-999999999999']
/** Before it built only what is read, the browser took 17 s for these tests where the engine's bare start took 6 s. */
const FORMER_TESTS_PER_START = 17 / 6

if (!existsSync(PROJECT)) {
  console.log("Running SQL: skipped. Set POLAR_PROJECT to the folder of polar's Tinybird project.")
  process.exit()
}

/** In a new browser each time, so that no run finds the engine compiled. */
const inNewBrowser = (measure) =>
  withApp((page) => {
    page.setDefaultTimeout(180_000)
    return measure(page)
  })

/** The engine alone, with none of our code, up to its first answer. */
const bareStart = (page) =>
  page.evaluate(async () => {
    const start = performance.now()
    const baseUrl = new URL('engine/', document.baseURI).href
    const { AsyncChdb, selectBundle } = await import(`${baseUrl}index.js`)
    const { moduleUrl, wasmUrl } = selectBundle({ baseUrl, threads: 'mt' })
    const engine = await AsyncChdb.create({ moduleUrl, wasmUrl })
    await (await engine.connect()).query('SELECT 1')
    return performance.now() - start
  })

async function openProject(page) {
  await page.getByRole('tab', { name: 'Pipes' }).click()
  await page.getByLabel('Open project folder').setInputFiles(PROJECT)
  await page.getByRole('searchbox', { name: 'Search files' }).fill(ENDPOINT)
  await page.keyboard.press('Enter')
  await page.getByLabel('organization_id', { exact: true }).fill(ORGANIZATIONS[0])
  await page.getByRole('region', { name: 'Rendered SQL' }).getByText(ORGANIZATIONS[0]).first().waitFor()
}

/** In the page: milliseconds from a click on `element`, or from typing `value` into it, until the page shows `text`. */
const timeUntil = (element, text, value) =>
  element.evaluate(
    (target, [text, value]) =>
      new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          const headlines = [...document.querySelectorAll('[data-headline], [data-count]')]
          if (!headlines.some(({ textContent }) => new RegExp(text).test(textContent))) return
          observer.disconnect()
          resolve(performance.now() - start)
        })
        observer.observe(document.body, { subtree: true, childList: true, characterData: true })
        const start = performance.now()
        if (value === undefined) return target.click()
        target.value = value
        target.dispatchEvent(new Event('input', { bubbles: true }))
      }),
    [text, value],
  )

async function browserTests(page) {
  await openProject(page)
  return timeUntil(page.getByRole('button', { name: 'Run tests' }), PASSED)
}

/** Notes each call to a worker from here on. */
const recordCalls = (page) =>
  page.evaluate(() => {
    window.calls = []
    const { postMessage } = Worker.prototype
    Worker.prototype.postMessage = function (message, ...rest) {
      window.calls.push({ name: message.path?.[0], worker: this, message })
      postMessage.call(this, message, ...rest)
    }
  })

/** Sends the last query again. Timing it as it first ran would count the page's own work as the query's. */
const timeQueryAlone = (page) =>
  page.evaluate(async () => {
    const { worker, message } = window.calls.findLast(({ name }) => name === 'select')
    const start = performance.now()
    await new Promise((resolve) => {
      worker.addEventListener('message', ({ data }) => data.id === message.id && resolve())
      worker.postMessage(message)
    })
    return performance.now() - start
  })

async function rows(page) {
  const [SOME_ROWS, NO_ROWS] = ['\\b[1-9]\\d* rows', '\\b0 rows']
  await openProject(page)
  await page.getByRole('tab', { name: 'Rows' }).click()
  const first = await timeUntil(page.getByRole('button', { name: 'Run', exact: true }).first(), SOME_ROWS)
  // Problems has ClickHouse check every pipe once, with builds of its own.
  await page.getByText('SQL checked').waitFor()
  await recordCalls(page)
  const field = page.getByLabel('organization_id', { exact: true })
  const changes = []
  const queries = []
  // They take turns, since the engine gets faster as it runs. The pauses keep one's painting out of the other's time.
  for (let run = 0; run < CHANGES; run++) {
    await page.waitForTimeout(PAUSE_MS)
    changes.push(await timeUntil(field, run % 2 ? SOME_ROWS : NO_ROWS, ORGANIZATIONS[(run + 1) % 2]))
    await page.waitForTimeout(PAUSE_MS)
    queries.push(await timeQueryAlone(page))
  }
  const builds = await page.evaluate(() => window.calls.filter(({ name }) => name === 'build').length)
  return { first, builds, changed: median(changes), query: median(queries) }
}

const { bin } = JSON.parse(readFileSync('package.json', 'utf8'))
const startCommand = () => promisify(execFile)(process.execPath, [bin.tokenscope, 'test', PROJECT])

/** The command and its children together, sampled in a run of its own since sampling takes time. */
async function peakMegabytes() {
  const running = startCommand()
  let peak = 0
  const timer = setInterval(() => {
    const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' }).trim().split('\n')
    const own = lines
      .map((line) => line.trim().split(/\s+/).map(Number))
      .filter(([pid, parent]) => [pid, parent].includes(running.child.pid))
    peak = Math.max(
      peak,
      own.reduce((sum, [, , kilobytes]) => sum + kilobytes, 0),
    )
  }, 20)
  await running.finally(() => clearInterval(timer))
  return peak / 1024
}

const rounds = []
for (let run = 0; run < RUNS; run++)
  rounds.push({
    start: await inNewBrowser(bareStart),
    tests: await inNewBrowser(browserTests),
    ...(await inNewBrowser(rows)),
    command: await timed(async () => assert.ok((await startCommand()).stdout.includes(PASSED))),
  })
const figure = (name) => median(rounds.map((round) => round[name]))
const start = figure('start')

report("The engine's bare start in the browser", start / 1000, 's')
report('tokenscope test', figure('command') / 1000, 's')
report("tokenscope test against the browser's tests", figure('command') / figure('tests'), '×')
report(
  'tokenscope test against the bare start',
  figure('command') / start,
  '×',
  Number((FORMER_TESTS_PER_START / 8).toFixed(3)),
)
report('tokenscope test: peak memory', await peakMegabytes(), 'MB', 600)
report("The browser's tests against the bare start", figure('tests') / start, '×', 2)
report('First rows of one endpoint against the bare start', figure('first') / start, '×', 1.3)
report("That endpoint's query alone", figure('query'), 'ms')
report('Rows after a parameter changes against the query alone', figure('changed') / figure('query'), '×', 2)
report(`Builds sent to the engine during ${CHANGES} such changes`, figure('builds'), '', 0)
