import { lex, valueOf } from '../sql/lex.ts'
import { KEYWORDS } from '../sql/keywords.ts'

const KEYWORD_SET = new Set(KEYWORDS)

/** Two spellings of one type. */
const TYPE_ALIASES = new Map([['Boolean', 'Bool']])

/** SQL without what doesn't change its meaning: layout, comments, the case of keywords and the quotes around names. */
export function plainSql(sql = ''): string {
  const tokens = lex(sql).filter(({ type }) => type !== 'comment')
  const texts = tokens.map((token) => {
    if (token.type === 'string') return token.text
    const text = valueOf(token)
    return KEYWORD_SET.has(text.toUpperCase()) ? text.toUpperCase() : (TYPE_ALIASES.get(text) ?? text)
  })
  return texts.join(' ')
}

export const isSameSql = (a: string | undefined, b: string | undefined) => a === b || plainSql(a) === plainSql(b)
