import type { PipeNode } from '../datafile/types.ts'
import { warning, type Finding } from '../../finding.ts'
import type { Trace } from '../template/types.ts'
import { placeLint } from './context.ts'

/** Each trap below needs one of these in the value. */
const SUSPICIOUS = /[%`[]|, /
const LOOK_BEHIND = 200

function listTrap(name: string, value: string, printed: string): Finding | undefined {
  if (/^\s*\[.*\]\s*$/s.test(value)) {
    const message = `${name} is sent as a JSON array, so its brackets and quotes become part of the values.`
    return warning('array-as-json', message, 'Send a,b,c.')
  }
  if (printed.includes(",' ")) {
    return warning('array-untrimmed', `The spaces after the commas in ${name} stay in the values.`, 'Send a,b,c.')
  }
  if (!/\\\\\\[%`]/.test(printed)) return undefined
  const message = `Array() escapes each % and backtick in ${name} twice, so that value matches nothing.`
  return warning('array-escaped-twice', message)
}

/** `before` is the SQL in front of the value. */
function percentTrap(name: string, printed: string, before: string): Finding | undefined {
  if (!printed.includes('\\%') || !/[=>]\s*$/.test(before)) return undefined
  const message = `ClickHouse keeps the backslash of \\%, so = does not match this value of ${name}.`
  return warning('percent-escaped', message, `Use sql_unescape(${name}, '%').`)
}

/** Traps that show only with this request's values. */
export function lintValues(node: PipeNode, trace: Trace, params: Record<string, unknown>): Finding[] {
  if (!trace.ok) return []
  return trace.values.flatMap(({ sql, tag, parameters: [name] }) => {
    const value = name && params[name]
    if (!name || typeof value !== 'string' || !SUSPICIOUS.test(value)) return []
    const printed = trace.sql.slice(sql.from, sql.to)
    const before = trace.sql.slice(Math.max(0, sql.from - LOOK_BEHIND), sql.from)
    const ofList = printed.startsWith('[') ? listTrap(name, value, printed) : undefined
    const finding = ofList ?? percentTrap(name, printed, before)
    return finding ? [placeLint(node, { range: tag, finding })] : []
  })
}
