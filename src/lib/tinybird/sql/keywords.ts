/* The words of ClickHouse's SELECT, in capitals. It reserves none of them, so each can also be a name. */

/** In the order in which they are written. GROUP and ORDER stand for GROUP BY and ORDER BY. */
export const CLAUSES = [
  'WITH',
  'SELECT',
  'FROM',
  'PREWHERE',
  'WHERE',
  'GROUP',
  'HAVING',
  'WINDOW',
  'QUALIFY',
  'ORDER',
  'LIMIT',
  'OFFSET',
  'SETTINGS',
  'FORMAT',
] as const

export type ClauseName = (typeof CLAUSES)[number]

/** The clauses that hold one condition. */
export const FILTER_CLAUSES: readonly string[] = ['PREWHERE', 'WHERE', 'HAVING', 'QUALIFY']

export const SET_OPERATORS: readonly string[] = ['UNION', 'INTERSECT', 'EXCEPT']

/** What can stand before JOIN. */
export const JOIN_WORDS: readonly string[] =
  'GLOBAL LOCAL INNER LEFT RIGHT FULL CROSS OUTER ANY ALL ASOF SEMI ANTI ARRAY PASTE NATURAL'.split(' ')

export const TIME_UNIT = /^((NANO|MICRO|MILLI)?SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR)S?$/

const IN_EXPRESSIONS = 'AND AS BETWEEN CASE ELSE END EXISTS ILIKE IN INTERVAL IS LIKE NOT NULL OR OVER THEN WHEN'
const IN_CLAUSES = 'ASC BY DESC DISTINCT FILL FINAL JOIN ON PARTITION RECURSIVE SAMPLE USING'
const USUALLY_NAMES = ['FORMAT', 'LOCAL', 'PASTE', 'NATURAL']

/** The words that are drawn as keywords, and quoted where they are names. */
export const KEYWORDS = [CLAUSES, SET_OPERATORS, JOIN_WORDS, IN_EXPRESSIONS.split(' '), IN_CLAUSES.split(' ')]
  .flat()
  .filter((word) => !USUALLY_NAMES.includes(word))
  .sort()
