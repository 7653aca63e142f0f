export const harEntry = (token, { at, status = 200, path = '/me', body = '' }) => ({
  startedDateTime: new Date(at * 1000).toISOString(),
  time: 20,
  request: {
    method: 'GET',
    url: `https://api.example.test${path}`,
    headers: [{ name: 'authorization', value: `Bearer ${token}` }],
    cookies: [],
  },
  response: { status, headers: [], content: { mimeType: 'application/json', text: body } },
})

export const har = (entries) => JSON.stringify({ log: { version: '1.2', entries } })
