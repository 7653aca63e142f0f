import { expect, onTestFinished, test } from 'vitest'
import { describeNative } from '../../../support/engine.js'
import { serveFiles, sqlPath } from '../../../support/local.js'

const ENDLESS = 'SELECT sum(number) FROM system.numbers'

describeNative('a slow query', () => {
  test.each([
    ['that ClickHouse gives up', ENDLESS, 0],
    ['that has to be ended', `${ENDLESS} SETTINGS max_execution_time = 0`, 1],
  ])('%s fails alone', async (_, sql, restarts) => {
    const server = await serveFiles({ 'hits.datasource': 'SCHEMA >\n  id UInt32 `json:$.id`\n' })
    onTestFinished(server.stop)
    await server.post('/v0/events?name=hits', '{"id":1}')
    const slow = server.call(sqlPath(sql))
    const sent = server.post('/v0/events?name=hits', '{"id":2}')
    expect([(await slow).status, (await sent).status]).toEqual([408, 202])
    expect(await server.rows(sqlPath('SELECT sum(id) AS n FROM hits'))).toEqual([{ n: 3 }])
    expect(server.log.filter(({ event }) => event === 'notice')).toHaveLength(restarts)
  })
})
