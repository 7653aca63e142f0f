import { resolve } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import { chromium } from '@playwright/test'
import { launchOptions } from './browser.js'

const EXTENSION = resolve('dist/extension')
const PATIENCE_MS = 40_000

const isDevTools = (page) => page.url().startsWith('devtools://')

async function eventually(what, find) {
  const deadline = Date.now() + PATIENCE_MS
  while (Date.now() < deadline) {
    const found = await Promise.race([find(), pause(5000, undefined, { ref: false })])
    if (found) return found
    await pause(400)
  }
  throw new Error(`Timed out waiting for ${what}.`)
}

/** Runs in DevTools, on its own modules, which a later Chromium may move. */
async function findTab(shouldShow) {
  const { InspectorView } = await import('./ui/legacy/legacy.js')
  const inspector = InspectorView.InspectorView.instance()
  const tab = inspector.tabbedPane.tabIds().find((id) => id.endsWith('Tokenscope'))
  if (tab && shouldShow) await inspector.showPanel(tab)
  return tab !== undefined
}

/** Runs in DevTools. `side` is `right` or `bottom`, where DevTools is 300 px high. */
async function dock(side) {
  const { DockController } = await import('./ui/legacy/legacy.js')
  DockController.DockController.instance().setDockSide(side)
}

/** Chromium with the built extension, and a tab whose DevTools is open. `showPanel` gives the frame of our panel. */
export async function launchWithDevTools(url) {
  // Without this, Playwright does not see DevTools' own pages.
  process.env.PW_CHROMIUM_ATTACH_TO_OTHER = '1'
  const { args, ...options } = launchOptions()
  const flags = [
    '--auto-open-devtools-for-tabs',
    `--load-extension=${EXTENSION}`,
    `--disable-extensions-except=${EXTENSION}`,
  ]
  const context = await chromium.launchPersistentContext('', { ...options, args: [...args, ...flags] })
  context.once('close', () => delete process.env.PW_CHROMIUM_ATTACH_TO_OTHER)
  try {
    const windows = () => context.pages().filter(isDevTools)
    // The first tab's DevTools opens too early to get the extension, so we use a second tab.
    const tooEarly = await eventually('DevTools', () => windows()[0])
    const firstTab = context.pages().find((each) => !isDevTools(each))
    const page = await context.newPage()
    // On a busy machine the first tab, whose DevTools is still loading, can end up in front of ours.
    // Our DevTools then gets a frame a second at most, and every click waits for frames.
    await firstTab.close()
    await page.bringToFront()
    await page.goto(url)
    const devtools = await eventually('DevTools', () => windows().find((each) => each !== tooEarly))
    const tab = (shouldShow) =>
      eventually('the Tokenscope tab', () => devtools.evaluate(findTab, shouldShow).catch(() => false))
    await tab(false)
    async function showPanel() {
      await tab(true)
      return eventually('the panel', () => devtools.frames().find((frame) => frame.url().includes('/panel.html')))
    }
    const dockAt = (side) => devtools.evaluate(dock, side)
    return { context, page, devtools, showPanel, dockAt }
  } catch (cause) {
    await context.close()
    throw cause
  }
}
