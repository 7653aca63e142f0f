import { cached } from '../../memo.ts'
import type { Range } from '../../finding.ts'
import type { PipeNode } from '../datafile/types.ts'
import type { NodeAddress, Resources } from '../project/resources.ts'
import { Conditions } from '../requests/conditions.ts'
import { UnsupportedExpression } from '../requests/expressions.ts'
import { and, or, Path, type Formula } from '../requests/formula.ts'
import { CannotFollow, cutShort, notFollowed, unreadable, type Cause } from './cause.ts'
import { NeedsExpansion, Placeholders } from './placeholders.ts'
import { analyse } from './sql/analyse.ts'
import { copyOf, keyOf, unknownRead, unknownRelation, type Origin, type Relation } from './sql/relation.ts'
import type { Collapsed } from './template/collapse.ts'
import { checkPlacement } from './template/placement.ts'
import { runSymbolically, type SymbolicContext } from './template/symbolic.ts'
import { Variants } from './template/variants.ts'
import type { Tenancy } from './tenants.ts'

export interface AuditContext {
  resources: Resources
  tenancy: Tenancy
  /** See `Mode` in sql/facts.ts. */
  isLenient?: boolean
  /** A stand-in value for each fixed parameter. */
  fixed: ReadonlyMap<string, string>
}

/** One relation that a node can give, and the requests for which it does. */
export interface Outcome {
  relation: Relation
  path: Path
}

/** All that a node can give to its readers. Requests that make it alike to them count once. */
type Summary = { relation: Relation; when: Formula }[]

/** One text of a node, while it is being analysed. */
interface Attempt {
  address: NodeAddress
  sql: string
  /** What the nodes that it reads are taken to give, where they can give several things. */
  chosen: Map<PipeNode | undefined, Relation>
  spend: (steps: number) => void
}

/** Steps, not time, so that the verdict is the same on every machine. A step is about one branch or 50 characters of SQL. */
const MAX_STEPS_A_NODE = 25_000
const MAX_STEPS = 100_000
const STEPS_A_SELECT = 3
const MAX_CHAIN_DEPTH = 100
const CUT_SHORT = cutShort('the templates can print too many different queries')

/** An upstream node can give several relations, and one must be chosen before the analysis can go on. */
class NeedsChoice extends Error {
  readonly address: NodeAddress

  constructor(address: NodeAddress) {
    super()
    this.address = address
  }
}

const nodeAt = ({ pipe, index }: NodeAddress) => pipe.nodes[index]

function costOf(sql: string): number {
  const count = (word: RegExp) => sql.match(word)?.length ?? 0
  // Each join is weighed against all the others.
  return sql.length / 50 + STEPS_A_SELECT * count(/\bSELECT\b/gi) + count(/\bJOIN\b/gi) ** 2
}

const unknownSummary = (cause: Cause): Summary => [{ relation: unknownRelation(unknownRead(cause)), when: true }]

function summarise(outcomes: Iterable<Outcome>): Summary {
  const groups = new Map<string, { relation: Relation; whens: Formula[] }>()
  for (const { relation, path } of outcomes)
    cached(groups, keyOf(relation), () => ({ relation, whens: [] })).whens.push(and(...path.conditions))
  const alike = [...groups.values()]
  // A node that is always the same asks nothing of the request, which keeps the formulas of its readers small.
  const isUniform = alike.length === 1 && alike[0]!.relation.openReads.length === 0
  return alike.map(({ relation, whens }) => ({ relation, when: isUniform || or(...whens) }))
}

const aliasHidesColumn = (alias: string, node: string): Cause => ({
  code: 'alias-hides-column',
  message: `WITH … AS ${alias} may hide that column inside ${node}.`,
  fix: 'Give the alias another name.',
})

/** Works out every relation that an endpoint can give, node by node. */
export class Prover {
  readonly #context: AuditContext
  readonly #symbolic: SymbolicContext
  readonly #mayCollapse: (block: Collapsed) => boolean
  readonly #summaries = new Map<PipeNode, Summary>()
  readonly #inProgress = new Set<PipeNode>()
  #steps = 0
  /** Whether any block has been left collapsed. */
  hasCollapsed = false

  /** `mayCollapse` says which of the blocks that qualify to leave collapsed. The fewer, the sharper and the slower. */
  constructor(context: AuditContext, mayCollapse: (block: Collapsed) => boolean) {
    const { fixed } = context
    this.#context = context
    this.#symbolic = { placeholders: new Placeholders(), conditions: new Conditions(fixed), fixed }
    this.#mayCollapse = (block) => {
      const isCollapsed = mayCollapse(block)
      this.hasCollapsed ||= isCollapsed
      return isCollapsed
    }
  }

  /** Covers every request. Where something can't be followed, an outcome with that cause stands for it. */
  *outcomes(address: NodeAddress): Generator<Outcome> {
    try {
      yield* this.#outcomesOfTexts(address)
    } catch (error) {
      const known = error instanceof UnsupportedExpression ? new CannotFollow(notFollowed(error.message)) : error
      if (!(known instanceof CannotFollow)) throw error
      yield { relation: this.#notFollowed(known, address, ''), path: new Path() }
    }
  }

  *#outcomesOfTexts(address: NodeAddress): Generator<Outcome> {
    let steps = 0
    const spend = (more = 1) => {
      this.#steps += more
      steps += more
      if (steps > MAX_STEPS_A_NODE || this.#steps > MAX_STEPS) throw new CannotFollow(CUT_SHORT)
    }
    const { pieces, succeeds } = runSymbolically(nodeAt(address)!, this.#symbolic)
    const start = new Path().and(succeeds)
    if (!start) return
    const variants = new Variants(pieces, this.#symbolic.placeholders, this.#mayCollapse)
    // Each time a collapsed block turns out to matter, start again with that block expanded.
    for (;;) {
      try {
        for (const { sql, path } of variants.all(start, spend))
          yield* this.#outcomesOfText({ address, sql, chosen: new Map(), spend }, path)
        return
      } catch (error) {
        if (!(error instanceof NeedsExpansion)) throw error
        spend()
        variants.expand(error.choice)
      }
    }
  }

  *#outcomesOfText(attempt: Attempt, path: Path): Generator<Outcome> {
    try {
      checkPlacement(attempt.sql, this.#symbolic.placeholders)
    } catch (error) {
      if (!(error instanceof CannotFollow)) throw error
      yield { relation: this.#notFollowed(error, attempt.address, attempt.sql), path }
      return
    }
    yield* this.#withEachUpstream(attempt, path)
  }

  /** One outcome for each combination of what the nodes that the text reads can give. */
  *#withEachUpstream(attempt: Attempt, path: Path): Generator<Outcome> {
    attempt.spend(costOf(attempt.sql))
    try {
      yield { relation: this.#analyse(attempt), path }
    } catch (error) {
      if (!(error instanceof NeedsChoice)) throw error
      for (const { relation, when } of this.#summary(error.address)) {
        const narrowed = path.and(when)
        const chosen = new Map(attempt.chosen).set(nodeAt(error.address), relation)
        if (narrowed) yield* this.#withEachUpstream({ ...attempt, chosen }, narrowed)
      }
    }
  }

  #originOf(address: NodeAddress, sql: string): Origin {
    return { node: nodeAt(address)!, sql, placeholders: this.#symbolic.placeholders }
  }

  #notFollowed({ cause, range }: CannotFollow, address: NodeAddress, sql: string): Relation {
    return unknownRelation({ ...unknownRead(cause, range), origins: [this.#originOf(address, sql)] })
  }

  #analyse(attempt: Attempt): Relation {
    const { resources, tenancy, fixed, isLenient = false } = this.#context
    const origins = [this.#originOf(attempt.address, attempt.sql)]
    const readTable = (name: string, range: Range) => tenancy.read(name, { range, origins }, isLenient)
    const read = (name: string, range: Range, aliases: string[]) => {
      const target = resources.resolve(name, attempt.address)
      if (target?.kind !== 'node') return target && readTable(name, range)
      const hiding = aliases.find((alias) => tenancy.mayBeTenantColumn(alias.split('.').at(-1)!))
      if (hiding) return unknownRelation(unknownRead(aliasHidesColumn(hiding, name), range))
      return this.#readNode(target, attempt, range, origins)
    }
    const { placeholders } = this.#symbolic
    const params = [...fixed.keys()]
    const relation = analyse(attempt.sql, { placeholders, isLenient, params, read, readOutside: readTable })
    for (const open of relation.openReads) {
      open.origins ??= origins
      if (open.ifRestricted) open.ifRestricted.origins ??= origins
    }
    return relation
  }

  #readNode(target: NodeAddress, { chosen }: Attempt, range: Range, origins: Origin[]): Relation {
    const [first, another] = this.#summary(target)
    const relation = first?.when === true && !another ? first.relation : chosen.get(nodeAt(target))
    if (!relation) throw new NeedsChoice(target)
    const copy = copyOf(relation)
    for (const read of copy.openReads) {
      // A node that couldn't be analysed at all has no place of its own, so the place is this read of it.
      if (!read.origins) read.range = range
      read.origins = [...(read.origins ?? []), ...origins]
    }
    return copy
  }

  #summary(address: NodeAddress): Summary {
    const node = nodeAt(address)
    if (!node || address.pipe.broken) return unknownSummary(unreadable(`${address.pipe.path} cannot be read whole.`))
    const known = this.#summaries.get(node)
    if (known) return known
    if (this.#inProgress.has(node)) return unknownSummary(unreadable('The pipes read each other in a cycle.'))
    if (this.#inProgress.size > MAX_CHAIN_DEPTH) return unknownSummary(CUT_SHORT)
    this.#inProgress.add(node)
    const summary = summarise(this.outcomes(address))
    this.#inProgress.delete(node)
    this.#summaries.set(node, summary)
    return summary
  }
}
