import { vi } from 'vitest'
import { createPipes } from '../../../../src/panels/pipes/owners.ts'
import { newProject } from '../../../../src/panels/pipes/project/open-project.svelte.ts'
import { notices } from '../../../../src/ui/notices.svelte.ts'
import '../../../../src/workers/audit.worker.ts'
import '../../../../src/workers/template.worker.ts'

// The real workers' code, called in this thread.
const served = vi.hoisted(() => [])
vi.mock('../../../../src/workers/serve.ts', () => ({ serve: (api) => served.push(api), reportProgress() {} }))

/** Like a worker, it answers later and starts on its first call. */
function clientOf(api, hooks, log = []) {
  const remote = new Proxy(
    {},
    {
      get:
        (_, name) =>
        async (...given) =>
          log.push(name) && api[name](...given),
    },
  )
  let isStarted = false
  function call(task) {
    if (!isStarted) hooks.prepare?.(remote)
    isStarted = true
    return task(remote)
  }
  return { call, stop: () => (isStarted = false) }
}

/** What the tabs of one browser share. `refuses` can give a record a reason to fail. */
export function newBrowser(records = new Map()) {
  const browser = { records, channels: [], refuses: () => false }
  browser.database = {
    getMany: async (keys) => keys.map((key) => structuredClone(records.get(key))),
    keys: async () => [...records.keys()],
    async setMany(entries) {
      // WebKit's transaction fails with no error object.
      if (entries.some(([, value]) => browser.refuses(value))) return Promise.reject(null)
      for (const [key, value] of entries) records.set(key, structuredClone(value))
    },
    deleteMany: async (keys) => keys.forEach((key) => records.delete(key)),
    clear: async () => records.clear(),
  }
  return browser
}

const ONE_ROW = { columns: [{ name: 'n', type: 'UInt8' }], rows: [['1']], isCapped: false, envelope: '', seconds: 0 }

/** A new tab, with a stand-in for ClickHouse that answers `clickhouse.answer`. `calls` lists what each worker was asked. */
export function newTab(browser = newBrowser(), { obstacle } = {}) {
  const calls = { template: [], audit: [], engine: [] }
  const channel = {
    postMessage: (data) => browser.channels.forEach((other) => other !== channel && other.onmessage({ data })),
  }
  browser.channels.push(channel)
  const clickhouse = {
    answer: ONE_ROW,
    build: vi.fn(() => ({ outcomes: [], rowCounts: new Map() })),
    select: vi.fn(() => clickhouse.answer),
    cancel() {},
  }
  const apiWith = (method) => served.find((api) => method in api)
  const pipes = createPipes({
    templateWorker: (hooks) => clientOf(apiWith('view'), hooks, calls.template),
    auditWorker: (hooks) => clientOf(apiWith('audit'), hooks, calls.audit),
    engineWorker: (hooks) => clientOf(clickhouse, hooks, calls.engine),
    engineFolder: 'engine/',
    findObstacle: async () => obstacle,
    database: browser.database,
    channel,
    storableParams: async ({ password, ...others }) => others,
  })
  return { ...pipes, calls, clickhouse }
}

/** Settles once all that the tab has begun to store is stored. */
export async function stored({ projects }) {
  await new Promise((resolve) => setImmediate(resolve))
  await projects.store.list()
}

export async function open(tab, name, files) {
  tab.projects.switchTo(newProject(name, files))
  await stored(tab)
  return tab
}

export async function edit(tab, path, text) {
  tab.project.write(path, text)
  await stored(tab)
}

export async function reloaded(browser) {
  const tab = newTab(browser)
  await tab.projects.restore()
  await stored(tab)
  return tab
}

export const clickInNotice = (label) => notices.all.findLast(({ action }) => action?.label === label).action.run()
