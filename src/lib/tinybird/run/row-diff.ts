import { diffArrays } from 'diff'
import { parseObject } from '../../text/json.ts'
import { count } from '../../text/wording.ts'
import { membersOf } from './json-path.ts'

export interface DiffLine {
  /** `-` is expected and missing; `+` came and was not expected. */
  sign: '-' | '+' | ' '
  text: string
}

export interface RowDiff {
  /** Whole rows. */
  diff: DiffLine[]
  /** For people to read: no matching rows, and of a changed row only the columns that differ. */
  briefDiff: DiffLine[]
}

/** A run of rows that match, or of expected rows and those that came in their place. */
interface Hunk {
  matching: string[]
  missing: string[]
  extra: string[]
}

const MAX_DIFF_LINES = 60
const MAX_EDITS = 400

function hunksOf(expected: string[], actual: string[]): Hunk[] {
  const changes = diffArrays(expected, actual, { maxEditLength: MAX_EDITS })
  if (!changes) return [{ matching: [], missing: expected, extra: actual }]
  const hunks: Hunk[] = []
  for (const { added, removed, value } of changes) {
    const previous = hunks.at(-1)
    if (added && previous?.missing.length) previous.extra = value
    else
      hunks.push({ matching: added || removed ? [] : value, missing: removed ? value : [], extra: added ? value : [] })
  }
  return hunks
}

const signed = (sign: DiffLine['sign'], texts: string[]) => texts.map((text): DiffLine => ({ sign, text }))

function wholeLines({ matching, missing, extra }: Hunk): DiffLine[] {
  const between = `… ${count(matching.length - 2, 'more matching row')}`
  const context = matching.length > 3 ? [matching[0]!, between, matching.at(-1)!] : matching
  // Leave room for what came instead.
  const shown = extra.length > 0 ? missing.slice(0, MAX_DIFF_LINES / 2) : missing
  return [...signed(' ', context), ...signed('-', shown), ...signed('+', extra)]
}

/** The columns of `row` that `other` lacks or has another value in. The whole row where that says nothing. */
function differingColumns(row: string, other: string): string {
  if (!parseObject(row) || !parseObject(other)) return row
  const [own, others] = [membersOf(row), membersOf(other)]
  const differing = [...own].filter(([name, value]) => others.get(name) !== value)
  const differsOnlyInOrder = differing.length === 0 && own.size === others.size
  if (differsOnlyInOrder) return row
  return `{${differing.map(([name, value]) => `${JSON.stringify(name)}:${value}`).join()}}`
}

/** `before` is the number of expected rows above the hunk. */
function briefLines({ matching, missing, extra }: Hunk, before: number): DiffLine[] {
  if (matching.length > 0) return signed(' ', [`… ${count(matching.length, 'matching row')}`])
  if (missing.length !== extra.length) return wholeLines({ matching, missing, extra })
  return missing.slice(0, MAX_DIFF_LINES).flatMap((expected, i): DiffLine[] => [
    { sign: '-', text: `row ${before + i + 1}: ${differingColumns(expected, extra[i]!)}` },
    { sign: '+', text: `row ${before + i + 1}: ${differingColumns(extra[i]!, expected)}` },
  ])
}

const capped = (lines: DiffLine[]) =>
  lines.length > MAX_DIFF_LINES ? [...lines.slice(0, MAX_DIFF_LINES), ...signed(' ', ['… and more'])] : lines

/** Takes rows in their canonical spelling. */
export function diffRows(expected: string[], actual: string[]): RowDiff {
  const hunks = hunksOf(expected, actual)
  const brief: DiffLine[] = []
  let before = 0
  for (const hunk of hunks) {
    brief.push(...briefLines(hunk, before).slice(0, MAX_DIFF_LINES + 1))
    before += hunk.matching.length + hunk.missing.length
  }
  return { diff: capped(hunks.flatMap(wholeLines)), briefDiff: capped(brief) }
}
