import { afterAll, beforeAll, describe } from 'vitest'
import { openNativeEngine } from '../../src/cli/native/engine.ts'
import { isSupportedPlatform } from '../../src/cli/native/find.ts'

/** A `describe` that is skipped where chdb does not run. */
export const describeNative = describe.skipIf(!isSupportedPlatform)

/** One engine for the enclosing `describeNative`. */
export function nativeEngine(options) {
  const engine = {}
  beforeAll(() => {
    Object.assign(engine, openNativeEngine(options))
  })
  afterAll(() => engine.close())
  return engine
}
