import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { chromium } from '@playwright/test'
import { launchOptions } from '../scripts/browser.js'
import { startServer } from '../scripts/server.js'

/** Runs `task` with the built app open in Chromium, and with a way to put files on disk. */
export async function withApp(task) {
  const [server, browser] = await Promise.all([startServer(), chromium.launch(launchOptions())])
  const folder = mkdtempSync(join(tmpdir(), 'tokenscope-'))
  function write(name, files) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name, path)), { recursive: true })
      writeFileSync(join(folder, name, path), content)
    }
    return join(folder, name)
  }
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } })
    await page.goto(server.url)
    return await task(page, write)
  } finally {
    await Promise.all([browser.close(), server.stop()])
    rmSync(folder, { recursive: true })
  }
}

/** In the page: milliseconds from a paste into a text box until a region's DOM holds `expected`. */
export const pasteUntil = (page, box, text, region, expected) =>
  page.evaluate(
    async ([box, text, region, expected]) => {
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
      const target = document.querySelector(`[aria-label="${region}"]`)
      const clipboardData = new DataTransfer()
      clipboardData.setData('text/plain', text)
      return new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          if (!target.textContent.includes(expected)) return
          resolve(performance.now() - start)
          observer.disconnect()
        })
        observer.observe(target, { subtree: true, childList: true, characterData: true })
        const start = performance.now()
        document
          .querySelector(`[role=textbox][aria-label="${box}"]`)
          .dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }))
      })
    },
    [box, text, region, expected],
  )

/** The trace's events while `task` runs. */
export async function traced(page, task) {
  const browser = page.context().browser()
  await browser.startTracing(page, { categories: ['toplevel', 'blink.user_timing', '__metadata'] })
  await task()
  return JSON.parse(await browser.stopTracing()).traceEvents
}

export const tasksOn = (threads, events) =>
  events.filter(({ pid, tid, tdur }) => tdur && threads.some((thread) => thread.pid === pid && thread.tid === tid))

/** In the thread's own CPU time, since on a small machine the worker and the test driver would count against it. */
export const longestOf = (tasks) => tasks.reduce((most, { tdur }) => Math.max(most, tdur), 0) / 1000

/**
 * The longest main-thread task from `start` until the page shows `expected`. `picking` is the browser's own task of
 * taking in the picked files, in which none of our code runs.
 */
export async function longestTask(page, start, expected) {
  const events = await traced(page, async () => {
    await start()
    await page.waitForFunction((text) => document.querySelector('main').textContent.includes(text), expected, {
      polling: 200,
    })
    await page.waitForTimeout(1500)
  })
  const threads = events.filter(({ name, args }) => name === 'thread_name' && args.name === 'CrRendererMain')
  const tasks = tasksOn(threads, events)
  const picker = tasks.find(
    ({ args }) => args?.chrome_mojo_event_info?.mojo_interface_tag === 'blink.mojom.FileChooser',
  )
  const isPicking = ({ ts, dur }) => picker && ts <= picker.ts + picker.dur && picker.ts <= ts + dur
  return { own: longestOf(tasks.filter((task) => !isPicking(task))), picking: longestOf(tasks.filter(isPicking)) }
}
