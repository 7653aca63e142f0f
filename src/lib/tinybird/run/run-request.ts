import type { CallRequest, PipeCaller } from '../endpoint/pipe-caller.ts'
import { inTime, runQuery, type Engine } from './engine.ts'
import { statementFor, type NodeChoice, type Statement } from './statement.ts'
import type { Answer, BuildReport } from './types.ts'

export interface PreparedEngine extends Engine {
  /** It knows what to build, so that no steps travel with each request. */
  build(): Promise<BuildReport>
  /** The answer to the request's own statement, which is already running. */
  started(): Promise<Answer>
}

export interface RequestToRun {
  call: CallRequest
  statement: Statement & { sql: string }
  /** The SQL of an honest request, to run beside one that leaks. */
  honestSql?: string
}

export interface RequestRun {
  answer: Answer
  honest?: Answer
  /** The node that an error comes from. */
  nodeAtFault?: NodeChoice
}

export async function runRequest(
  engine: PreparedEngine,
  caller: PipeCaller,
  { call, statement, honestSql }: RequestToRun,
): Promise<RequestRun> {
  const query = (sql: string) => runQuery(engine, [], sql, statement.maxRows)

  /** ClickHouse sees one statement, so the node at fault is the first that fails in the same way on its own. */
  async function findNodeAtFault(code?: string) {
    for (const part of statement.parts.slice(0, -1)) {
      const { sql } = (await statementFor(caller, call, part.id)) ?? {}
      const answer = sql && (await query(sql))
      if (!answer || !('error' in answer)) continue
      if (answer.status === 408) return undefined
      if (answer.code === code) return part
    }
    return statement.node
  }

  const answer = await inTime(engine, engine.started())
  const honest = honestSql && honestSql !== statement.sql ? await query(honestSql) : undefined
  const nodeAtFault = 'error' in answer && answer.status === 400 ? await findNodeAtFault(answer.code) : undefined
  return { answer, honest, nodeAtFault }
}
