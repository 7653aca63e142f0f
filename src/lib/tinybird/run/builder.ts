import { groupTables, tablesUsedBy, withSources } from './needs.ts'
import type { BuildReport, Step, StepOutcome } from './types.ts'
import type { Writer } from './writer.ts'

export type BeforeStep = (done: number, total: number, step: Step) => void

interface PlannedStep {
  step: Step
  /** Equal for steps that do the same. */
  key: string
  /** The table that it fills, then those that it reads. */
  uses: string[]
}

function planSteps(steps: Step[]): PlannedStep[] {
  const occurrences = new Map<string, number>()
  return steps.map((step) => {
    const text = JSON.stringify(step)
    const occurrence = (occurrences.get(text) ?? 0) + 1
    occurrences.set(text, occurrence)
    return { step, key: `${occurrence}${text}`, uses: tablesUsedBy(step, steps) }
  })
}

/** The steps that `tables` depend on. */
function stepsBehind(tables: string[], planned: PlannedStep[]): PlannedStep[] {
  const allUses = planned.map(({ uses }) => uses)
  const sources = withSources(tables, allUses)
  // A fixture that matches no data source may be the one that was meant.
  return planned.filter(({ step, uses }) => sources.has(uses[0]!) || (step.kind === 'load' && !step.columns))
}

/** Brings a database to the result of a list of steps, and does again only what has changed. */
export class Builder {
  readonly #writer: Writer
  #plan = { given: [] as Step[], key: '[]', steps: [] as PlannedStep[] }
  /** The plan of the last build, if that ran to its end. */
  #builtPlan?: PlannedStep[]
  /** By key, in the order taken. A step without an outcome was interrupted. */
  readonly #taken = new Map<string, PlannedStep & { outcome?: StepOutcome }>()
  #rowCounts?: Map<string, number>

  constructor(writer: Writer) {
    this.#writer = writer
  }

  /** Drops each group of connected tables, unless `wanted` continues the steps that it was built with. */
  async #dropOutdated(wanted: PlannedStep[]) {
    const allTaken = [...this.#taken.values()]
    const groupOfTable = groupTables([...allTaken, ...wanted].map(({ uses }) => uses))
    const groupOf = ({ uses }: PlannedStep) => groupOfTable(uses[0]!)
    for (const group of new Set(allTaken.map(groupOf))) {
      const taken = allTaken.filter((each) => groupOf(each) === group)
      const next = wanted.filter((each) => groupOf(each) === group)
      if (taken.every(({ key, outcome }, i) => outcome && key === next[i]?.key)) continue
      this.#rowCounts = undefined
      for (const each of taken) each.outcome = undefined
      // Backwards, since views depend on tables.
      for (const { step, key } of taken.toReversed()) {
        if (step.kind === 'view' || step.kind === 'table') await this.#writer.drop(step)
        this.#taken.delete(key)
      }
    }
  }

  #planOf(given: Step[]): PlannedStep[] {
    const key = given === this.#plan.given ? this.#plan.key : JSON.stringify(given)
    this.#plan = { given, key, steps: key === this.#plan.key ? this.#plan.steps : planSteps(given) }
    return this.#plan.steps
  }

  async #takeMissing(planned: PlannedStep[], needed: Set<PlannedStep>, beforeStep: BeforeStep) {
    this.#builtPlan = undefined
    // What other queries needed is kept, so that going back and forth builds nothing twice.
    const wanted = planned.filter((each) => needed.has(each) || this.#taken.get(each.key)?.outcome)
    await this.#dropOutdated(wanted)

    const missing = wanted.filter(({ key }) => !this.#taken.has(key))
    for (const [i, each] of missing.entries()) {
      beforeStep(i, missing.length, each.step)
      this.#rowCounts = undefined
      this.#taken.set(each.key, each)
      const outcome = await this.#writer.take(each.step)
      this.#taken.set(each.key, { ...each, outcome })
    }
    this.#builtPlan = planned
  }

  /**
   * Takes the steps that `tables` depend on, or all, unless they are taken already. One that fails stops no other.
   * The report is of those steps alone.
   */
  async build(steps: Step[], beforeStep: BeforeStep, tables?: string[]): Promise<BuildReport> {
    const planned = this.#planOf(steps)
    const needed = tables ? stepsBehind(tables, planned) : planned
    const isBuilt = planned === this.#builtPlan && needed.every(({ key }) => this.#taken.has(key))
    if (!isBuilt) await this.#takeMissing(planned, new Set(needed), beforeStep)
    const outcomes = needed.map(({ key }) => this.#taken.get(key)!.outcome!)
    if (tables) return { outcomes, rowCounts: new Map() }
    this.#rowCounts ??= await this.#writer.countRows()
    return { outcomes, rowCounts: this.#rowCounts }
  }
}
