import { expect, it } from 'vitest'
import { withNativeEngine } from '../../../src/cli/native/engine.ts'
import { describeNative } from '../../support/engine.js'

describeNative('the native engine', () => {
  it('limits the time of a copy', async () => {
    const table = { kind: 'table', name: 't', file: 't.datasource', sql: 'CREATE TABLE t (a UInt8) ENGINE = Memory' }
    const sql = 'SELECT sum(number) AS a FROM system.numbers'
    const copy = { kind: 'copy', name: 'c', file: 'c.pipe', target: 't', replaces: false, sql }
    await expect(withNativeEngine((engine) => engine.build([table, copy]), { limitSeconds: 5 })).rejects.toThrow(
      'The copy c (c.pipe) ran for over 5 seconds, the limit.',
    )
  })
})
