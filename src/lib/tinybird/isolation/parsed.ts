import { cached } from '../../memo.ts'
import { parseStatement, type Statement } from '../sql/query.ts'

const MAX_KEPT = 100
const recent = new Map<string, Statement>()

/** The audit meets the same text often: in each round, and in each endpoint that reads the node. It changes no tree. */
export function parsed(sql: string): Statement {
  if (recent.size === MAX_KEPT && !recent.has(sql)) recent.clear()
  return cached(recent, sql, () => parseStatement(sql))
}
