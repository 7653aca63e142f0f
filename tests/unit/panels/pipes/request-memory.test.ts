import { expect, test } from 'vitest'
import { RequestMemory } from '../../../../src/panels/pipes/request/request-memory.ts'

test('a value carries over to a pipe that reads it, and follows until it is edited there', () => {
  const memory = new RequestMemory()
  memory.edit('a', { org: 'acme', limit: '5' })
  expect(memory.open('b', ['org', 'day'])).toEqual({ org: 'acme' })
  memory.edit('b', { org: 'acme', day: '1' })
  memory.edit('a', { org: 'globex', limit: '5' })
  expect(memory.open('b', ['org', 'day'])).toEqual({ org: 'globex', day: '1' })
  memory.edit('b', { org: 'own', day: '1' })
  expect(memory.open('a', ['org', 'limit'])).toEqual({ org: 'globex', limit: '5' })
  expect(memory.open('c', ['org'])).toEqual({ org: 'globex' })
  expect(memory.open('b', ['org'])).toEqual({ org: 'own', day: '1' })
  expect(memory.open('c', ['org'])).toEqual({ org: 'own' })
})

test('a parameter that was taken out stays out, also once restored', () => {
  const memory = new RequestMemory()
  memory.edit('a', { org: 'acme' })
  memory.open('b', ['org'])
  memory.edit('b', {})
  const later = new RequestMemory()
  later.edit('a', { org: 'newer' })
  later.restore({ a: memory.get('a'), b: memory.get('b') })
  expect([later.open('b', ['org']), later.open('a', [])]).toEqual([{}, { org: 'newer' }])
})
