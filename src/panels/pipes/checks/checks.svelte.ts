import type { Severity } from '../../../lib/finding.ts'
import { gatherProblems } from '../../../lib/tinybird/problems/gather.ts'
import { foldersAbove } from '../files/tree.ts'
import { Isolation } from '../isolation/isolation.svelte.ts'
import type { Pipes } from '../owners.ts'
import type { Services } from '../services.ts'
import { SqlCheck } from './sql-check.svelte.ts'

type Owners = Pick<Pipes, 'project' | 'projects' | 'request' | 'runner'>

/** The checks that run in the background, and their problems together with the lint's. */
export class Checks {
  readonly isolation: Isolation
  readonly sql: SqlCheck
  readonly #owners: Owners

  /** Without the request's own failure, which its result already shows. */
  readonly problems = $derived.by(() => {
    const { problems = [], call } = this.#owners.request.view.fields
    const shown = call?.failure?.cause
    const lint = problems.filter(({ code, message }) => code !== 'render-failed' || !shown || !message.endsWith(shown))
    return gatherProblems({ lint, sql: this.sql.findings, isolation: this.isolation.findings })
  })
  /** Those that can be underlined, since no edit has moved their places. */
  readonly placed = $derived.by(() => {
    const { problems: lint = [] } = this.#owners.request.view.fields
    return gatherProblems({ lint, sql: this.sql.findings, isolation: this.isolation.placedFindings }).findings
  })

  /** The gravest problem of each file, and of each folder by its path with a closing slash. */
  readonly worstByPath = $derived.by(() => {
    const worst = new Map<string, Severity>()
    function note(file: string, severity: Severity) {
      if (severity === 'info') return
      for (const path of [file, ...foldersAbove(file)]) if (worst.get(path) !== 'error') worst.set(path, severity)
    }
    // The worker's also covers the problems that it didn't list.
    const byFile = [this.#owners.request.view.value?.worstByFile ?? {}, this.problems.worstByFile]
    for (const [file, severity] of byFile.flatMap((each) => Object.entries(each))) note(file, severity)
    // A leak also marks its endpoint, when the line to fix is in another file.
    for (const { file, findings } of this.isolation.endpoints) {
      if (file) findings.forEach(({ severity }) => note(file, severity))
    }
    return worst
  })

  constructor(owners: Owners, services: Pick<Services, 'auditWorker'>) {
    this.#owners = owners
    this.isolation = new Isolation(owners, services)
    this.sql = new SqlCheck(owners, () => this.isolation.names)
  }

  follow() {
    this.isolation.follow()
    this.sql.follow()
  }
}
