import { expect, test } from 'vitest'
import { failureOf } from '../../../../src/lib/tinybird/run/errors.ts'

const IN_A_VIEW = [
  "Code: 6. DB::Exception: Cannot parse string 'x' as UInt32",
  "while executing 'FUNCTION toUInt32(__table1.v :: 1) -> toUInt32(__table1.v) UInt32 : 0'",
  'while pushing to view project.`view.pipe`. (CANNOT_PARSE_TEXT)',
].join(': ')

test.each([
  ['alone', IN_A_VIEW],
  ['wrapped', `Code: 1001. DB::Exception: ${IN_A_VIEW} (version 26.5.1.1)`],
  ['wrapped and named again', `Code: 6. DB::Exception: ${IN_A_VIEW} (version 26.5.1.1). (CANNOT_PARSE_TEXT)`],
])("a view's error, %s, loses ClickHouse's inner workings", (_, message) => {
  expect(failureOf(new Error(message))).toEqual({
    status: 400,
    error: "Cannot parse string 'x' as UInt32.",
    code: 'CANNOT_PARSE_TEXT',
    codeNumber: 6,
  })
})
