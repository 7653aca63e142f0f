import type { Finding, Severity } from '../../lib/finding.ts'
import { sqlProblems } from './editor/sql-problems.svelte.ts'
import { foldersAbove } from './files/tree.ts'
import { isolation } from './isolation/audit.svelte.ts'
import { view } from './view.svelte.ts'

/** What is found in the background, after the lints. */
class LaterProblems {
  readonly findings = $derived([...isolation.findings, ...sqlProblems.findings])
  /** Those that can be underlined. */
  readonly placed = $derived([...isolation.placedFindings, ...sqlProblems.findings])

  /** Keeps them current for as long as the calling component lives. */
  follow() {
    isolation.follow()
    sqlProblems.follow()
  }
}

export const laterProblems = new LaterProblems()

/** The gravest problem of each file, and of each folder by its path with a closing slash. */
export function worstByPath(): Map<string, Severity> {
  const worst: [string, Severity][] = Object.entries(view.value?.worstByFile ?? {})
  const note = (path: string | undefined, { severity }: Finding) => path && worst.push([path, severity])
  for (const finding of laterProblems.findings) note(finding.location?.file, finding)
  for (const { file, findings } of isolation.endpoints) findings.forEach((finding) => note(file, finding))
  const entriesOf = (wanted: Severity) =>
    worst.flatMap(([path, severity]) =>
      severity === wanted ? [path, ...foldersAbove(path)].map((each) => [each, severity] as const) : [],
    )
  return new Map([...entriesOf('warning'), ...entriesOf('error')])
}
