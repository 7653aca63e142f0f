// Model-labelled templates. The token fixes org_id.
import { describe, expect, test } from 'vitest'
import { auditOf, ORG } from '../../../support/isolation.js'
import { datasource, pipe } from '../../../support/project.js'

const where = (condition) => `SELECT count() FROM events WHERE ${condition}`
const AMONG_MINE = 'org_id IN {{Array(org_id)}}'

describe('a guard against an empty fixed value', () => {
  const guarded = (guard) => where(`1 {% if defined(org_id) and ${guard} %} AND ${AMONG_MINE} {% end %}`)

  test.each([
    ...["['']", '[]', "('',)", "''"].map((empty) => `org_id != ${empty}`),
    "[''] != org_id",
    "not org_id == ['']",
    "org_id not in ([''], [], None)",
    "len(org_id) > 0 and org_id[0] != ''",
    '0 < len(org_id[0])',
    'org_id[0].strip()',
    'len(org_id)',
  ])('always passes: %s', async (guard) => expect((await auditOf(guarded(guard))).verdict).toBe('isolated'))

  test.each([
    "org_id != ['all']",
    "org_id != ['', 'all']",
    'len(org_id) > 1',
    "org_id[0].strip('7') != ''",
    "org_id == ['']",
  ])('is no such guard: %s', async (guard) => expect((await auditOf(guarded(guard))).verdict).not.toBe('isolated'))

  test.each(["{{Array(org_id)}} = ['']", '{{Array(org_id)}} = []', 'empty({{Array(org_id)}})'])(
    'in SQL: %s',
    async (guard) => expect((await auditOf(where(`${guard} OR ${AMONG_MINE}`))).verdict).toBe('isolated'),
  )

  test("protects nothing where the value is the caller's", async () => {
    const sql = where(
      `1 {% if defined(kinds) and kinds != [''] %} AND org_id = ${ORG} AND kind IN {{Array(kinds)}} {% end %}`,
    )
    expect((await auditOf(sql)).verdict).toBe('leaks')
  })
})

describe('a pipe that takes the tenant under another name', () => {
  const files = {
    'scoped.pipe': pipe('SELECT * FROM events WHERE org_id = {{String(store)}}'),
    'logs.datasource': datasource('holder'),
    'my_logs.pipe': pipe(`SELECT * FROM logs WHERE holder = ${ORG}`),
  }

  test.each([
    where('kind = {{String(kind)}} AND org_id = {{String(store)}}'),
    where('toString(org_id) IN {{Array(store)}}'),
    where('has({{Array(store)}}, org_id)'),
    where('1 {% if defined(store) %} AND org_id = {{store}} {% end %}'),
    where('{{sql_and(org_id=String(store, "a"))}}'),
    `WITH {{String(store)}} AS me ${where('org_id = me')}`,
    'SELECT * FROM (SELECT org_id AS who FROM events) WHERE who = {{String(store)}}',
    'SELECT * FROM scoped',
    'SELECT * FROM logs WHERE holder = {{String(store)}}',
  ])('is told to rename it: %s', async (sql) =>
    expect(await auditOf(sql, files)).toMatchObject({
      verdict: 'leaks',
      code: 'look-alike-param',
      fix: expect.stringContaining('Rename store to org_id'),
    }),
  )

  test.each([
    'org_id != {{String(store)}}',
    'org_id NOT IN {{Array(store)}}',
    'org_id > {{String(store)}}',
    'kind = {{String(store)}}',
  ])('is not told so for %s', async (condition) =>
    expect((await auditOf(where(condition), files)).code).toBe('read-unrestricted'),
  )
})
