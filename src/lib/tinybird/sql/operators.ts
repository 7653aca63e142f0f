import { wordOf, type Item } from './items.ts'

/** How tightly each kind of operator binds, as in ClickHouse. */
export const BINDING = {
  alias: 0,
  lambda: 1,
  ternary: 2,
  or: 3,
  and: 4,
  not: 5,
  is: 6,
  between: 7,
  comparison: 8,
  concat: 9,
  sum: 10,
  product: 11,
  sign: 12,
}

const COMPARISONS = ['=', '==', '!=', '<>', '<', '<=', '>', '>=', '<=>', 'REGEXP']
const NEGATABLE = ['IN', 'LIKE', 'ILIKE'].flatMap((word) => [word, `NOT ${word}`])

const SPELLINGS: [binding: number, spellings: string[]][] = [
  [BINDING.alias, ['AS']],
  [BINDING.lambda, ['->']],
  [BINDING.ternary, ['?']],
  [BINDING.or, ['OR']],
  [BINDING.and, ['AND']],
  [BINDING.is, ['IS NULL', 'IS NOT NULL', 'IS DISTINCT FROM', 'IS NOT DISTINCT FROM']],
  [BINDING.between, ['BETWEEN', 'NOT BETWEEN']],
  [BINDING.comparison, [...COMPARISONS, ...NEGATABLE, 'GLOBAL IN', 'GLOBAL NOT IN']],
  [BINDING.concat, ['||']],
  [BINDING.sum, ['+', '-']],
  [BINDING.product, ['*', '/', '%', 'DIV', 'MOD']],
]

const SYNONYMS: Record<string, string> = { '==': '=', '<>': '!=', 'GLOBAL IN': 'IN', 'GLOBAL NOT IN': 'NOT IN' }

/** An operator that follows its first operand. */
export interface Infix {
  operator: string
  binding: number
  words: string[]
}

const BY_FIRST_WORD = new Map<string, Infix[]>()
for (const [binding, spellings] of SPELLINGS) {
  for (const spelling of spellings) {
    const words = spelling.split(' ')
    const others = BY_FIRST_WORD.get(words[0]!) ?? []
    BY_FIRST_WORD.set(words[0]!, [...others, { operator: SYNONYMS[spelling] ?? spelling, binding, words }])
  }
}

/** A symbol's text, or a word in capitals. */
export const signOf = (item: Item | undefined) => (item?.type === 'symbol' ? item.text : wordOf(item))

/** The operator that starts at `items[at]`, if an operand stands before it. */
export function infixAt(items: Item[], at: number): Infix | undefined {
  const candidates = BY_FIRST_WORD.get(signOf(items[at]))
  return candidates?.find(({ words }) => words.every((word, i) => signOf(items[at + i]) === word))
}
