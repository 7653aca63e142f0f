import type { Connection } from './types.ts'

/**
 * chdb collects a connection's output in one buffer, and empties it only when a statement succeeds. Whatever a query
 * wrote before it failed, in any format, would come back in front of the next answer. So after a failure, a statement
 * without output goes first and takes the leftovers away.
 */
export function withCleanOutput(connection: Connection): Connection {
  let mayHaveLeftovers = false
  return {
    ...connection,
    async query(sql, format) {
      if (mayHaveLeftovers) await connection.query('SELECT 1 FORMAT Null')
      mayHaveLeftovers = true
      const text = await connection.query(sql, format)
      mayHaveLeftovers = false
      return text
    },
  }
}
