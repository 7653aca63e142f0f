// The DevTools panel at 100 requests a second, from a page and a server on loopback.
import assert from 'node:assert/strict'
import { launchWithDevTools } from '../scripts/devtools.js'
import { sessionAged, startClerkApp } from '../tests/support/clerk-app.js'
import { longestOf, tasksOn, traced } from './browser.js'
import { report } from './measure.js'

/** Runs in the inspected page. */
async function fetchSteadily([count, token]) {
  const start = performance.now()
  for (let i = 0; i < count; i++) {
    void fetch(`/item/${i}`, { headers: { authorization: `Bearer ${token}` } }).then((response) => response.text())
    const ahead = start + 10 * i - performance.now()
    if (ahead > 0) await new Promise((resolve) => setTimeout(resolve, ahead))
  }
}

const app = await startClerkApp()
const { context, page, devtools, showPanel } = await launchWithDevTools(app.origin)
try {
  const panel = await showPanel()
  await panel.getByRole('table', { name: 'Requests' }).waitFor({ state: 'attached' })
  let sent = 0

  async function send(count) {
    await page.evaluate(fetchSteadily, [count, sessionAged(0)])
    sent += count
    // Not by role, since finding by role is itself a long task in the panel.
    await panel.locator(`[data-row="${sent}"]`).waitFor({ timeout: 120_000 })
  }
  async function longestTaskDuring(count) {
    const events = await traced(page, async () => {
      await panel.evaluate(() => void performance.mark('panel'))
      await send(count)
    })
    const marks = events.filter(({ name }) => name === 'panel')
    const tasks = tasksOn(marks, events)
    assert.ok(tasks.length > 0, "The trace lacks the panel's thread.")
    return longestOf(tasks)
  }
  async function heap() {
    const session = await context.newCDPSession(panel).catch(() => context.newCDPSession(devtools))
    await session.send('HeapProfiler.collectGarbage')
    return (await session.send('Runtime.getHeapUsage')).usedSize
  }

  report("The panel's longest task during its first 1,000 requests", await longestTaskDuring(1000), 'ms', 50)
  await send(4200)
  const full = await heap()
  report('  during 1,000 more once it is full', await longestTaskDuring(1000), 'ms', 50)
  await send(1500)
  report("The panel's heap after 7,700 requests, against 5,200", (await heap()) / full, '×', 1.1)
} finally {
  await context.close()
  app.stop()
}
