import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { clockOffsetOf, serverTimeOf } from '../../../src/lib/http/clock.ts'
import { exchangeOfHarEntry } from '../../../src/lib/http/har.ts'
import { readExchanges } from '../../../src/lib/http/read.ts'

const URL = 'https://app.example.test/a'
const BEARER = 'Bearer abc.def'
const requestIn = (text) => readExchanges(text)[0].request
const postmanFetch = (bearer) =>
  `const sent = new Headers();\nsent.append("Authorization", "${bearer}");\n\nconst how = {\n  method: "PUT",\n  headers: sent,\n  redirect: "follow"\n};\n\nfetch("${URL}", how)\n  .then((response) => response.text());\n`

describe('one PUT, as tools write it', () => {
  test.each(
    Object.entries({
      "Postman's fetch": postmanFetch(BEARER),
      'fetch with every part in a variable': `const url = '${URL}'\nconst headers = {}\nheaders['Authorization'] = '${BEARER}'\nawait fetch(url, { headers, method: 'PUT' })`,
      "Insomnia's fetch": `const options = {method: 'PUT', headers: {Authorization: '${BEARER}'}};\n\nfetch('${URL}', options)`,
      axios: `let config = {\n  method: 'put',\n  maxBodyLength: Infinity,\n  url: '${URL}',\n  headers: { \n    'Authorization': '${BEARER}'\n  }\n};\n\naxios.request(config)`,
      "Postman's Python": `url = "${URL}"\n\npayload = {}\nheaders = {\n  'Authorization': '${BEARER}'\n}\n\nresponse = requests.request("PUT", url, headers=headers, data=payload)`,
      httpx: `httpx.put('${URL}', headers={'Authorization': '${BEARER}'}, timeout=5,)`,
      "Postman's PowerShell": `$h = New-Object "System.Collections.Generic.Dictionary[[String],[String]]"\n$h.Add("Authorization", "${BEARER}")\n\n$r = Invoke-RestMethod '${URL}' -Method 'PUT' -Headers $h`,
      'a PowerShell table': `$Headers = @{\n  Authorization = '${BEARER}'\n}\nInvoke-RestMethod -Method Put ${URL} -Headers $headers`,
      'Safari over HTTP/3': `PUT /a H3\nHost: app.example.test\nAuthorization: ${BEARER}\n`,
      "Safari's Headers pane": `Summary\nURL: ${URL}\nStatus: 200 OK\nSource: Network\n\nRequest\nPUT /a HTTP/1.1\nAuthorization: ${BEARER}\n\nResponse\nHTTP/1.1 200 OK\nServer: x`,
      "Safari's Headers pane over HTTP/2": `URL: ${URL}\nStatus: 200\nInitiator: \nmain.js:1\n\nRequest\n:method: PUT\n:path: /a\nAuthorization: ${BEARER}\n\nResponse\n:status: 200`,
      'Firefox before an answer': `PUT /a undefined\nHost: app.example.test\nAuthorization: ${BEARER}\n`,
      OkHttp: `--> PUT ${URL} h2\nAuthorization: ${BEARER}\n--> END PUT`,
      pino: `{"level":30,"req":{"id":1,"method":"PUT","url":"/a","headers":{"host":"app.example.test","authorization":"${BEARER}"}}}`,
      Caddy: `{"request":{"proto":"HTTP/2.0","method":"PUT","host":"app.example.test","uri":"/a","headers":{"Authorization":["${BEARER}"]}}}`,
    }),
  )('%s', (_, text) => {
    expect(readExchanges(text)).toHaveLength(1)
    const { method, url, headers, omits } = requestIn(text)
    expect([method, url, headers.get('authorization')]).toEqual(['PUT', URL, BEARER])
    expect(omits).not.toBe('headers')
  })
})

test.each([
  `GET /a H3\nHost: a.test\n\nH3 403\nServer: x`,
  `--> GET ${URL}\nAccept: */*\n--> END GET\n<-- 403 Forbidden ${URL} (12ms)\nServer: x`,
  `{"req":{"method":"GET","url":"/a","headers":{}},"res":{"statusCode":403}}`,
])('the status in %s', (text) => expect(readExchanges(text)).toMatchObject([{ response: { status: 403 } }]))

test('a copied response that may be from the cache has no time', () => {
  const date = 'Date: Thu, 01 Jan 2026 00:00:00 GMT'
  const timeIn = (text) => serverTimeOf(readExchanges(text)[0])
  expect(timeIn(`URL: ${URL}\nStatus: 200\nSource: Disk Cache\n\nResponse\n${date}`)).toBeUndefined()
  expect(timeIn(`HTTP/2 200\n${date}\nCache-Control: max-age=86400`)).toBeUndefined()
  expect(timeIn(`HTTP/2 200\n${date}\nCache-Control: max-age=60`)).toBe(Date.UTC(2026, 0, 1))
})

test('a snippet starts at its first variable', () => {
  const [first, second] = [postmanFetch('Bearer 1'), postmanFetch('Bearer 2')]
  expect(readExchanges(first + second).map(({ from }) => from)).toEqual([0, first.length])
})

test('what a snippet computes is unknown', () => {
  expect(requestIn(`fetch("${URL}", options)`)).toMatchObject({ method: '?', omits: 'headers' })
  expect(requestIn(`auth = "Bearer " + token\nrequests.get("${URL}", headers={"Authorization": auth})`)).toMatchObject({
    headers: new Map(),
    omits: 'credentials',
  })
  expect(requestIn(`$h = Get-Headers\nInvoke-RestMethod ${URL} -Headers $h`).omits).toBe('headers')
})

test('backslashes before brackets stay only with --globoff', () => {
  expect(requestIn(String.raw`curl '${URL}?f\[a\]=\{b\}'`).url).toBe(`${URL}?f[a]={b}`)
  expect(requestIn(String.raw`curl ^"${URL}?f^\^[a^\^]=1^"`).url).toBe(`${URL}?f[a]=1`)
  expect(requestIn(String.raw`curl -g '${URL}?f\[a'`).url).toBe(String.raw`${URL}?f\[a`)
})

test("any of Chrome's headers may be empty", () => {
  const all = {
    accept: '*/*',
    'api-version': '2',
    authorization: BEARER,
    'cache-control': 'no-cache',
    cookie: 'a=1',
    'sec-fetch-mode': 'cors',
    tenant: 'Acme Inc',
    'user-agent': 'Mozilla/5.0',
  }
  for (const empty of Object.keys(all)) {
    const headers = { ...all, [empty]: '' }
    const lines = [':path', '/a', ...Object.entries(headers).flat().filter(Boolean)]
    expect(Object.fromEntries(requestIn(lines.join('\n')).headers), empty).toEqual(headers)
  }
})

test("an empty header of Chrome's may be followed by a name and a value that are both plain words", () => {
  for (const value of ['web', 'a']) {
    const lines = [':path', '/a', 'api-version', 'app', value, 'authorization', BEARER]
    const headers = { 'api-version': '', app: value, authorization: BEARER }
    expect(Object.fromEntries(requestIn(lines.join('\n')).headers)).toEqual(headers)
  }
})

describe('a Date that is an hour old', () => {
  const offsetOf = (headers, marks = {}, date = 'Thu, 01 Jan 2026 00:00:00 GMT') => {
    const list = Object.entries({ date, ...headers }).map(([name, value]) => ({ name, value }))
    const entry = { startedDateTime: '2026-01-01T01:00:00Z', time: 9, response: { status: 200, headers: list } }
    return clockOffsetOf(exchangeOfHarEntry({ ...entry, ...marks }, false))
  }

  test.each([
    [{}, { _fromCache: 'memory' }],
    [{}, { _fetchType: 'Disk Cache' }],
    [{}, { _fetchType: 'Service Worker' }],
    [{}, { time: 0, timings: {} }],
    [{ 'cache-control': 'public, max-age=31536000' }, {}],
    [{ 'last-modified': 'Mon, 01 Dec 2025 00:00:00 GMT' }, {}],
    [{ expires: 'Fri, 02 Jan 2026 00:00:00 GMT' }, {}],
  ])('says nothing with %j and %j', (headers, marks) => expect(offsetOf(headers, marks)).toBeUndefined())

  test.each([{}, { 'cache-control': 'no-store' }, { 'cache-control': 'max-age=0', 'last-modified': 'x' }])(
    'is a slow clock with %j',
    (headers) => expect(offsetOf(headers, { _fetchType: 'Network Load' })).toBe(-3_600_000),
  )

  test('no cache explains a Date in the future', () =>
    expect(offsetOf({ 'cache-control': 'max-age=60' }, { time: 1000 }, 'Thu, 01 Jan 2026 01:01:01 GMT')).toBe(60_000))
})

test('any code is read in order, without a throw', () => {
  const pieces = ['a = ', 'a.append(', 'a[', '{ url:', 'headers:', 'fetch(a,', 'requests.get(', 'new Headers(', '"/a"']
  const piece = fc.constantFrom(...pieces, ...'a{}[](),=\n"')
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (all) => {
      const starts = readExchanges(all.join('')).map(({ from }) => from)
      expect(starts).toEqual(starts.filter((from) => from >= 0).toSorted((a, b) => a - b))
    }),
    { seed: 1, numRuns: 500 },
  )
})
