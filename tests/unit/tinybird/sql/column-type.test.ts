import fc from 'fast-check'
import { expect, test } from 'vitest'
import { baseType, isNullable, typeArguments, typeName } from '../../../../src/lib/tinybird/sql/column-type.ts'

test.each([
  ['LowCardinality(Nullable(String))', 'String', 'String', true],
  ["SimpleAggregateFunction(max, DateTime64(3, 'UTC'))", "DateTime64(3, 'UTC')", 'DateTime64', false],
  ['Array(Nullable(UInt8))', 'Array(Nullable(UInt8))', 'Array', false],
])('%s', (type, ...expected) => expect([baseType(type), typeName(type), isNullable(type)]).toEqual(expected))

test("a tuple's arguments are read back as they were written", () => {
  const { type } = fc.letrec((tie) => ({
    type: fc.oneof(
      fc.constantFrom('String', 'Decimal(9, 2)', "Enum8('a, b' = 1, ')' = 2)"),
      tie('type').map((inner) => `Map(String, ${inner})`),
    ),
  }))
  const argument = fc.record({ name: fc.constantFrom(undefined, 'a', 'b, c'), type })
  fc.assert(
    fc.property(fc.array(argument), (all) => {
      const written = all.map(({ name, type }) => (name ? `\`${name}\` ${type}` : type))
      expect(typeArguments(`Tuple(${written.join(', ')})`)).toEqual(all.map((each) => ({ ...each })))
    }),
    { seed: 1, numRuns: 200 },
  )
})
