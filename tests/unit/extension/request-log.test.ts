import { expect, test } from 'vitest'
import { RequestLog } from '../../../src/extension/request-log.ts'
import { TokenViewCache } from '../../../src/workers/token/token-view.ts'
import { harEntry } from '../../support/har.js'
import { NOW, session } from '../../support/tokens.js'

const entry = (url, status, isPage = true) => ({ request: { url }, response: { status }, isPage })

function urlsAfter(change) {
  const log = new RequestLog()
  change(log)
  let urls
  log.listen((requests) => (urls = requests.map(({ request }) => request.url)))
  return urls
}

test('the log keeps the newest 5,000 requests', () => {
  const urls = urlsAfter((log) => Array.from({ length: 5003 }, (_, i) => log.add(entry(`${i}`, 200))))
  expect([urls.length, urls[0]]).toEqual([5000, '3'])
})

test.each([true, false])('a navigation keeps only its own redirects; its page has finished: %s', (hasFinished) => {
  const chain = [entry('b', 307), entry('hop', 307), ...(hasFinished ? [entry('b', 401)] : [])]
  const urls = urlsAfter((log) => {
    log.isPreserved = false
    for (const each of [entry('a', 200), entry('api', 401, false), ...chain]) log.add(each)
    log.onNavigated('b#top')
  })
  expect(urls).toEqual(chain.map(({ request }) => request.url))
})

test('rows keep their numbers as the oldest go, and the newest failure is selected', async () => {
  const cache = new TokenViewCache(() => {})
  const token = session()
  const entries = (from, to) =>
    Array.from({ length: to - from }, (_, i) =>
      harEntry(token, { at: NOW, path: `/${from + i}`, status: from + i === 4000 ? 401 : 200 }),
    )
  const view = (revision, selected) =>
    cache.view({
      input: { revision },
      keys: '',
      secretEncoding: 'text',
      expected: {},
      nowMs: 0,
      isPinned: false,
      filter: '',
      window: { start: 0, size: 1 },
      selected,
    })
  await cache.addLive(entries(0, 5000), true)
  expect(await view(1)).toMatchObject({ selected: 4000, list: { total: 5000, rows: [{ index: 0 }] } })
  await cache.addLive(entries(5000, 5100), false)
  expect(await view(2)).toMatchObject({ selected: 4000, list: { total: 5000, rows: [{ index: 100 }] } })
  expect((await view(2, 200)).request.url).toMatch(/\/200$/)
  expect((await view(2, 50)).selected).toBe(4000)
})
