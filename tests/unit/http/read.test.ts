import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { shellQuote } from '../../../src/lib/http/curl.ts'
import { MAX_EXCHANGES, readExchanges } from '../../../src/lib/http/read.ts'

const lines = (...all) => all.join('\n')
const plain = (text) =>
  readExchanges(text).map(({ request, response }) => ({
    ...(request && { ...request, headers: Object.fromEntries(request.headers) }),
    ...(response && { response }),
  }))
const one = (text) => {
  const all = plain(text)
  expect(all).toHaveLength(1)
  return all[0]
}

const URL = 'https://app.example.test/a?b=1'
const TOKEN = `eyJ${'aB3-'.repeat(50)}.eyJ${'Zz9_'.repeat(60)}.${'sIg0'.repeat(40)}`
const COOKIE = `__session=${TOKEN}; __client_uat=17`
const HEAD = ['GET /a?b=1 HTTP/1.1', 'Host: app.example.test', `Cookie: ${COOKIE}`, 'Accept: text/html']
const wrapped = (line, width, joint = '\n') => line.match(new RegExp(`.{1,${width}}`, 'g')).join(joint)

describe('one request in every form', () => {
  test.each(
    Object.entries({
      CRLF: `${HEAD.join('\r\n')}\r\n\r\n`,
      indented: lines(...HEAD.map((line) => `    ${line}`)),
      'in a log': lines('12:00:01 got a request', ...HEAD, 'and then it failed, as before'),
      'with a label on each line': lines(...HEAD.map((line) => `web-1  | ${line}`)),
      'wrapped by a terminal': lines(...HEAD.map((line) => wrapped(line, 80))),
      folded: lines(...HEAD.map((line) => wrapped(line, 72, '\n  '))),
      'split cookies': lines(...HEAD).replace('; ', '\nCookie: '),
      'pseudo-headers': lines(':authority: app.example.test', ':method: GET', ':path: /a?b=1', ...HEAD.slice(2)),
      'values on their own lines': `:authority:\napp.example.test\n:path:\n/a?b=1\naccept:\ntext/html\ncookie:\n${COOKIE}`,
      'names without colons': `:authority\napp.example.test\n:path\n/a?b=1\naccept\ntext/html\ncookie\n${COOKIE}`,
      bash: `$ curl '${URL}' \\\n  -H 'accept: text/html' \\\n  -b '${COOKIE}'\nIt says: isn't signed in`,
      cmd: `curl ^"${URL}^" ^\r\n  -H ^"accept: text/html^" ^\r\n  -b ^"${COOKIE}^"\r\nmore text`,
      'curl in PowerShell': `curl.exe "${URL}" \`\n  -H "accept: text/html" \`\n  --cookie "${COOKIE}"`,
      'Node fetch': `fetch("${URL}", ${JSON.stringify({ headers: { accept: 'text/html', cookie: COOKIE }, body: null, method: 'GET' }, null, 2)});`,
      'hand-written fetch': `await fetch('${URL}', {\n // it's a test\n signal: f(1, 2), headers: new Headers({ Accept: 'text/html', Cookie: \`${COOKIE}\`, }) })`,
      PowerShell: lines(
        '$session = New-Object Microsoft.PowerShell.Commands.WebRequestSession',
        `$session.Cookies.Add((New-Object System.Net.Cookie("__session", "${TOKEN}", "/", "app.example.test")))`,
        '$session.Cookies.Add((New-Object System.Net.Cookie("__client_uat", "17", "/", ".example.test")))',
        `Invoke-WebRequest -UseBasicParsing -Uri "${URL}" \``,
        '-WebSession $session `',
        '-Headers @{',
        '"method"="GET"',
        '  "accept"="text/html"',
        '}',
      ),
    }),
  )('%s', (_, text) => {
    const { headers, ...rest } = one(text)
    expect(rest).toEqual({ method: 'GET', url: URL })
    expect({ ...headers, host: undefined }).toEqual({ accept: 'text/html', cookie: COOKIE })
  })
})

describe('raw messages', () => {
  test.each([
    ['Host: localhost:3000', 'http://localhost:3000/a'],
    ['Host: example.test:80', 'http://example.test:80/a'],
    ['Host: localhost:3000\nX-Forwarded-Proto: https', 'https://localhost:3000/a'],
    ['Host: box:3000\nReferer: http://box:3000/', 'http://box:3000/a'],
    ['Accept: */*', '/a'],
  ])('the URL with %s', (headers, url) => expect(one(`GET /a HTTP/1.1\n${headers}`).url).toBe(url))

  test.each(['Unauthorized', 'the server said no', 'TokenExpiredError: jwt expired', '    at verify (a.js:1)'])(
    '"%s" is no part of the last header',
    (after) => {
      for (const value of [`Bearer ${TOKEN}`, `Bearer ${TOKEN.slice(0, 60)}`])
        expect(one(`GET /a HTTP/1.1\nAuthorization: ${value}\n${after}`).headers).toEqual({ authorization: value })
    },
  )

  test('a terminal of any width', () => {
    const agent =
      'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36'
    const head = [...HEAD.toSpliced(2, 0, `User-Agent: ${agent}`), `Authorization: Bearer ${TOKEN}`]
    for (let width = 40; width <= 250; width++) {
      const { headers } = one(lines(...head.map((line) => wrapped(line, width))))
      expect(headers, `${width}`).toMatchObject({
        cookie: COOKIE,
        accept: 'text/html',
        authorization: `Bearer ${TOKEN}`,
      })
    }
  })

  test('a wrapped request line', () =>
    expect(one(`${wrapped(`GET /?t=${TOKEN} HTTP/1.1`, 80)}\nAccept: */*`).url).toBe(`/?t=${TOKEN}`))

  test('responses join their requests, and only a failure keeps its body', () => {
    const text = lines(
      'log\nPOST /a HTTP/1.1\nA: 1\n\n{"x":1}\n',
      'HTTP/1.1 100 Continue\n',
      'HTTP/1.1 401 Unauthorized\nSet-Cookie: a=1\nSet-Cookie: b=2\n\nno\n',
      'HTTP/2 200\n\nyes',
    )
    const headers = ['a=1', 'b=2'].map((value) => ['set-cookie', value])
    expect(plain(text)).toEqual([
      {
        method: 'POST',
        url: '/a',
        headers: { a: '1' },
        body: '{"x":1}',
        response: { status: 401, headers, body: 'no' },
      },
      { response: { status: 200, headers: [] } },
    ])
    expect(readExchanges(text).map(({ from }) => from)).toEqual([4, text.indexOf('HTTP/2')])
  })

  test('curl -v and its command are one request', () => {
    const text = lines(
      '$ curl -v http://box:3000/a -d x=1\n*   Trying 10.0.0.2:3000...',
      '> POST /a HTTP/1.1\n> Host: box:3000\n> User-Agent: curl/8.5.0\n>\n} [3 bytes data]',
      '< HTTP/1.1 403 Forbidden\n* Added cookie\n< x-a: b\n<\n{ [2 bytes data]\n* Connection #0 left intact\nno',
    )
    expect(one(text)).toEqual({
      method: 'POST',
      url: 'http://box:3000/a',
      headers: { host: 'box:3000', 'user-agent': 'curl/8.5.0' },
      body: 'x=1',
      response: { status: 403, headers: [['x-a', 'b']], body: 'no' },
    })
  })
})

test.each([': ', ':\n', '\n'])("DevTools' whole Headers tab, with %j after names", (joint) => {
  const general = { 'Request URL': URL, 'Request Method': 'POST', 'Status Code': '307 Temporary Redirect' }
  const fields = Object.entries({ ...general, location: '/in', accept: '*/*', 'content-type': 'a/b', cookie: 'a=1' })
  expect(one(lines(...fields.map((field) => field.join(joint))))).toEqual({
    method: 'POST',
    url: URL,
    headers: { accept: '*/*', 'content-type': 'a/b', cookie: 'a=1' },
    response: { status: 307, headers: [['location', '/in']] },
  })
})

test.each([
  ['-d a=1', { method: 'POST', body: 'a=1', headers: { accept: '*/*' } }],
  ['-sSXPUT -d a=1', { method: 'PUT' }],
  ['-sI', { method: 'HEAD' }],
  ["-G --data-urlencode 'q=a&b'", { method: 'GET', url: `${URL}&q=a%26b` }],
  ['-A me -e https://b.test/', { headers: { 'user-agent': 'me', referer: 'https://b.test/' } }],
  ['--oauth2-bearer abc | jq -H x', { headers: { authorization: 'Bearer abc' } }],
  ['-b jar.txt -o /tmp/out', { url: URL, omits: 'credentials' }],
  ['-H "Authorization: Bearer $TOKEN"', { omits: 'credentials' }],
])('curl %s', (options, expected) => expect(one(`curl '${URL}' ${options}`)).toMatchObject(expected))

test.each([
  ['{ "referrer": "https://b.test/", "credentials": "include" }', { referer: 'https://b.test/' }, 'credentials'],
  ['{ credentials: "omit" }', {}, undefined],
  ['{ credentials: "omit", headers: { Authorization: "Bearer " + token } }', {}, 'credentials'],
  ['{ headers: { ...usual, a: "1" } }', { a: '1' }, 'headers'],
  ['{ headers }', {}, 'headers'],
  ['options', {}, 'headers'],
])('fetch with %s', (init, headers, omits) =>
  expect(one(`fetch('/a', ${init})`)).toEqual({ method: init === 'options' ? '?' : 'GET', url: '/a', headers, omits }),
)

test.each([
  [' GET /a 307 in 12ms\nError: no', '/a', 307],
  ['::1 - - [10/Oct/2026:13:55:36 +0000] "GET /a HTTP/1.1" 401 12 "-" "curl/8"', '/a', 401],
  [`main.js:1 GET ${URL} 401 (Unauthorized)`, URL, 401],
  [` ${URL}\n`, URL, undefined],
])('%j shows no headers', (text, url, status) =>
  expect(one(text)).toEqual({
    method: 'GET',
    url,
    headers: {},
    omits: 'headers',
    response: status && { status, headers: [] },
  }),
)

test.each([TOKEN, `Cookie: ${COOKIE}\nHost: a.test`, "curl doesn't work", 'I GET /a and it fails', 'curl --version'])(
  'no request in case %#',
  (text) => expect(readExchanges(text)).toEqual([]),
)

test('the count is capped, and the rest is marked', () => {
  const line = 'GET /a 200\n'
  expect(readExchanges(line.repeat(MAX_EXCHANGES)).at(-1).request.url).toBe('/a')
  const rest = readExchanges(line.repeat(20_000)).slice(MAX_EXCHANGES)
  expect(rest).toEqual([{ from: MAX_EXCHANGES * line.length, isUnread: true }])
})

test('header values survive quoting', () => {
  const value = fc.string({ minLength: 1 }).filter((text) => text === text.trim())
  fc.assert(
    fc.property(value, (text) => {
      for (const paste of [
        `GET /a HTTP/1.1\nx-a: ${text}\n`,
        `curl ${shellQuote(URL)} -H ${shellQuote(`x-a: ${text}`)}`,
        `fetch("/a", ${JSON.stringify({ headers: { 'x-a': text } })})`,
        `Invoke-WebRequest "${URL}" -Headers @{"x-a"="${text.replace(/["`$]/g, '`$&')}"}`,
      ])
        expect(one(paste).headers['x-a']).toBe(text)
    }),
    { seed: 1, numRuns: 300 },
  )
})

test('any text is read, in order', () => {
  const starts = [
    'GET /a',
    ' HTTP/1.1',
    'HTTP/2 401',
    'curl -',
    'fetch("/"',
    ':path',
    'Request URL',
    'Invoke-WebRequest ',
  ]
  const piece = fc.oneof(fc.constantFrom(...starts, URL, ...'\n\n\'"`\\^{}(),: \ud800'), fc.string({ maxLength: 4 }))
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
      const offsets = readExchanges(pieces.join('')).map(({ from }) => from)
      expect(offsets).toEqual([...new Set(offsets)].sort((a, b) => a - b))
    }),
    { seed: 1, numRuns: 1000 },
  )
})

describe('a request that is not shown whole', () => {
  const [requestLine, host, cookie] = HEAD
  test.each([
    [lines(requestLine, host, 'some more headers here', cookie), 'headers'],
    [lines(requestLine, host, '...'), 'headers'],
    [lines(requestLine, host, 'Cookie: a=1', 'and on with; __session=a.b.c'), 'headers'],
    [lines(':method: GET', ':path: /', 'accept: */*', 'some more headers here', cookie), 'headers'],
    [lines(requestLine, host, 'Cookie: a=1; __session=eyJhbG...;'), 'credentials'],
    [lines(requestLine, host, 'Cookie: [REDACTED]'), 'credentials'],
    [`curl ${URL} -H 'Authorization: Bearer ***'`, 'credentials'],
    [lines(requestLine, host, `Cookie: theme=da...; ${COOKIE}`), undefined],
    [lines(...HEAD, 'and then it failed', 'INFO: done'), undefined],
  ])('%s', (text, omits) => expect(readExchanges(text)[0].request.omits).toBe(omits))
})
