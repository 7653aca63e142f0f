// The process that holds ClickHouse. Plain JavaScript with no imports of ours, so that it runs from src as from dist.
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'

/** @typedef {{ queryAsync(sql: string, options: { format: string }): Promise<{ text(): string }> }} Session */

const [chdbPath = '', folder = '', maxBytes] = process.argv.slice(2)

// An ordinary exit would wait for the running query.
function abandon() {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  } finally {
    process.kill(process.pid, 'SIGKILL')
  }
}
process.on('disconnect', abandon)
if (!process.connected) abandon()
setInterval(() => {
  if (process.memoryUsage.rss() > Number(maxBytes)) abandon()
}, 100)

/** @type {Map<string, Session>} */
const sessions = new Map()

/** @param {string} name */
function sessionNamed(name) {
  /** @type {{ Session: new (path: string) => Session }} */
  const chdb = createRequire(import.meta.url)(chdbPath)
  const session = sessions.get(name) ?? new chdb.Session(`${folder}/data`)
  sessions.set(name, session)
  return session
}

/** @param {import('./process.ts').Request} request @returns {Promise<import('./process.ts').Reply>} */
async function answer({ id, session, sql, format }) {
  try {
    return { id, text: (await sessionNamed(session).queryAsync(sql, { format })).text() }
  } catch (cause) {
    return { id, error: /** @type {Error} */ (cause).message }
  }
}

process.on('message', (/** @type {import('./process.ts').Request} */ request) => {
  void answer(request).then((reply) => process.send?.(reply, (error) => error && abandon()))
})
