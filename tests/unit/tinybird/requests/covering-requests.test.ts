import fc from 'fast-check'
import { expect, test } from 'vitest'
import { coveringRequests } from '../../../../src/lib/tinybird/requests/covering-requests.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { outputOf } from '../../../../src/lib/tinybird/project/resources.ts'
import { RequestFinder } from '../../../../src/lib/tinybird/requests/request-finder.ts'
import { madeUpNames } from '../../../../src/lib/tinybird/requests/values.ts'
import { renderTemplate } from '../../../../src/lib/tinybird/template/render.ts'

const node = (name, sql) => `NODE ${name}\nSQL >\n    %\n    ${sql}\n\n`

function cover(sql, options = {}, files = {}) {
  const { resources } = new LoadedProject({ 'a.pipe': node('q', sql), ...files }, {})
  const finder = new RequestFinder(resources, outputOf(resources.pipes.get('a')), options)
  const { combined: requests, unreached, failure } = coveringRequests(finder)
  const text = requests.flatMap(({ chain }) => chain.links.map(({ parsed }) => parsed.sql)).join('\n')
  return { params: requests.map(({ params }) => params), text, unreached, failure }
}

test('independent filters share one request, with values of their types', () => {
  const filters = ['Int32', 'Date', 'String'].map(
    (type, i) => `{% if defined(p${i}) %} AND {{${type}(p${i})}} {% end %}`,
  )
  expect(cover(`SELECT 1 WHERE 1 ${filters.join('')}`).params).toEqual([
    {},
    { p0: '1', p1: '2026-01-01', p2: 'some_p2' },
  ])
})

test('a node that only one branch reads has its branches taken', () => {
  const files = { 'b.pipe': node('r', "SELECT {% if mode == 'deep' %} found {% else %} 1 {% end %}") }
  expect(cover('SELECT 1 {% if defined(more) %} FROM b {% end %}', {}, files).text).toContain('found')
})

test('requests stay clear of error()', () => {
  const guard = "{% if not defined(unit) or unit not in ['day', 'week'] %}{{error('unit')}}{% end %}"
  const { text, unreached } = cover(`${guard} SELECT {% if unit == 'week' %} seven {% else %} one {% end %}`)
  expect([text.includes('seven'), text.includes('one'), unreached]).toEqual([true, true, []])
})

test('loops and sql_and get their parameters', () => {
  const { text } = cover(
    'SELECT {% for x in split_to_array(xs) %} item {% end %} WHERE {{sql_and(n__gt=Int32(low, defined=False))}}',
  )
  expect(text).toMatch(/item[^]*n > /)
})

test('pinned values never change, and preferred ones give way to a branch', () => {
  const sql =
    "SELECT {{String(org)}}, {{String(kind)}} {% if kind == 'b' %} b {% end %}\n    {% if org == 'other' %} never {% end %}"
  const { params, unreached } = cover(sql, { pinned: { org: 'acme' }, preferred: { kind: 'a' } })
  expect(params).toEqual([
    { org: 'acme', kind: 'a' },
    { org: 'acme', kind: 'b' },
  ])
  expect(unreached.map(({ line }) => line)).toEqual([5])
})

test.each([
  ['date_diff_in_hours(a, b)', 'DateTime', 240, 3],
  ['date_diff_in_minutes(b, a)', 'DateTime', 61, 60],
  ['day_diff(a, b)', 'Date', '4 * 100', '7 * 4'],
  ['date_diff_in_seconds(a, b)', 'String', 86400, 3600],
  ["day_diff(a, '2024-06-01')", 'Date', 365, 30],
])('finds dates for each range of %s', (distance, type, far, near) => {
  const { text, unreached } = cover(
    `{% set d = ${distance} %} SELECT {{${type}(a)}}, {{${type}(b)}}
    {% if d > ${far} %} far {% elif d > ${near} %} middle {% else %} near {% end %}`,
  )
  expect([text.match(/far|middle|near/g).sort(), unreached]).toEqual([['far', 'middle', 'near'], []])
})

test.each([
  ['its node is read only under the other condition', 'SELECT 1 {% if defined(c) %} FROM b {% end %}'],
  ['error() refuses it', "{% if not defined(c) %}{{error('Send it.')}}{% end %} SELECT 1 FROM b"],
  ['its parameter is required', 'SELECT {{String(c)}} FROM b'],
  ['its parameter is always sent', 'SELECT 1 FROM b', { alwaysSent: ['c'] }],
])('a branch is not missed if %s', (_, sql, options) => {
  const files = { 'b.pipe': node('r', 'SELECT {% if defined(c) %} with_c {% else %} without {% end %}') }
  const { text, unreached } = cover(sql, options, files)
  expect([text.match(/with\w+/g), unreached]).toEqual([['with_c'], []])
})

test('a parameter that is always sent takes the values that branches need', () => {
  const { params } = cover("SELECT {% if org == 'staff' %} 1 {% else %} 2 {% end %}", { alwaysSent: ['org', 'unread'] })
  expect(params).toEqual([{ org: 'some_org' }, { org: 'staff' }])
})

test('only a value that nothing asked for is marked as made up, however it is spelt', () => {
  const sql = "SELECT {{Int32(n)}} {% if kind == 'x' and name == 'some_name' and defined(user) %} 1 {% end %}"
  const { resources } = new LoadedProject({ 'a.pipe': node('q', sql) }, {})
  const { separate } = coveringRequests(new RequestFinder(resources, outputOf(resources.pipes.get('a')), {}))
  expect(separate[1].params).toEqual({ n: '1', kind: 'x', name: 'some_name', user: 'some_user' })
  expect(madeUpNames(separate[1].values).sort()).toEqual(['n', 'user'])
})

test('says why no request renders', () => {
  expect(cover("SELECT {{tb_secret('pw')}}").failure.cause).toContain('pw')
})

test('takes every branch that any request takes', () => {
  const name = fc.constantFrom('a', 'b', 'c')
  const atom = fc.oneof(
    name.map((p) => `defined(${p})`),
    fc.tuple(name, fc.constantFrom('u', 'v')).map(([p, v]) => `${p} == '${v}'`),
  )
  const condition = fc.oneof(
    atom,
    fc.tuple(atom, fc.constantFrom('and', 'or', 'and not'), atom).map((parts) => parts.join(' ')),
  )
  const { body } = fc.letrec((tie) => ({
    body: fc.oneof({ maxDepth: 3 }, fc.constant('@'), tie('block'), tie('block')),
    block: fc
      .tuple(condition, tie('body'), tie('body'))
      .map(([test, yes, no]) => `{% if ${test} %} ${yes} {% else %} ${no} {% end %}`),
  }))
  const values = [undefined, 'u', 'v', 'w']
  const all = values.flatMap((a) => values.flatMap((b) => values.map((c) => JSON.parse(JSON.stringify({ a, b, c })))))
  const marks = (text) => [...new Set(text.match(/m\d+/g))].sort()
  fc.assert(
    fc.property(body, (template) => {
      const sql = `SELECT ${template.replace(/@/g, (_, at) => `m${at}`)}`
      expect(marks(cover(sql).text)).toEqual(marks(all.map((params) => renderTemplate(sql, params).sql).join(' ')))
    }),
    { seed: 15, numRuns: 100 },
  )
})
