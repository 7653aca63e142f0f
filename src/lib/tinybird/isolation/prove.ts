import type { PipeNode } from '../datafile/types.ts'
import type { Resources, NodeAddress } from '../project/resources.ts'
import { CannotFollow, cutShort, doubt, notFollowed, unreadable, type Doubt } from './doubt.ts'
import { Marks, NeedsExpansion } from './marks.ts'
import { analyse } from './sql/analyse.ts'
import { copyOf, doubtful, keyOf, unknownRelation, type Exposure, type Relation } from './sql/relation.ts'
import { Conditions } from '../requests/conditions.ts'
import { UnsupportedExpression } from '../requests/expressions.ts'
import { and, or, Path, type Formula } from '../requests/formula.ts'
import type { Tamed } from './template/fragments.ts'
import { checkPlacement } from './template/placement.ts'
import { sketchNode, type Setting } from './template/sketch.ts'
import { Variants } from './template/variants.ts'
import type { Tenancy } from './tenants.ts'

export interface Question {
  resources: Resources
  tenancy: Tenancy
  /** Every doubt counts in the pipe's favour, so what stays exposed is certain. */
  isLenient?: boolean
  /** A stand-in value for each fixed parameter. */
  fixed: ReadonlyMap<string, string>
}

/** A node and one text that it can print. An exposure's owner lists those that it has come through, its own first. */
export interface Origin {
  node: PipeNode
  sql: string
  marks: Marks
}

/** One thing that a node can be, and the requests for which it is. */
export interface Outcome {
  relation: Relation
  path: Path
}

/** Steps, not time, so that the verdict is the same on every machine. A step is about one branch or 50 characters of SQL. */
const MAX_STEPS_A_NODE = 25_000
const MAX_STEPS = 100_000
const STEPS_A_SELECT = 3
const MAX_CHAIN_DEPTH = 100
const CUT_SHORT = cutShort('the templates can print too many different queries')

/** An upstream node can be several things, and one must be chosen before the analysis can go on. */
class NeedsChoice extends Error {
  readonly address: NodeAddress

  constructor(address: NodeAddress) {
    super()
    this.address = address
  }
}

/** Works out all that an endpoint can be, node by node. Requests that make a node alike to its readers count once. */
export class Prover {
  readonly #question: Question
  readonly #setting: Setting
  readonly #mayStandIn: (tamed: Tamed) => boolean
  readonly #summaries = new Map<PipeNode, { relation: Relation; when: Formula }[] | undefined>()
  #steps = 0
  /** Whether any block has been left as a mark. */
  hasLeftMarks = false

  /** `mayStandIn` says which tame blocks to leave as marks. The fewer, the sharper and the slower. */
  constructor(question: Question, mayStandIn: (tamed: Tamed) => boolean) {
    this.#question = question
    this.#mayStandIn = (tamed) => {
      const isLeft = mayStandIn(tamed)
      this.hasLeftMarks ||= isLeft
      return isLeft
    }
    this.#setting = { marks: new Marks(), conditions: new Conditions(question.fixed), fixed: question.fixed }
  }

  #summary(address: NodeAddress) {
    const node = address.pipe.nodes[address.index]
    const refusal = (cause: Doubt) => [{ relation: unknownRelation(doubtful(cause)), when: true }]
    if (!node || address.pipe.broken) return refusal(unreadable(`${address.pipe.path} cannot be read whole.`))
    if (this.#summaries.has(node))
      return this.#summaries.get(node) ?? refusal(unreadable('The pipes read each other in a cycle.'))
    if ([...this.#summaries.values()].filter((summary) => !summary).length > MAX_CHAIN_DEPTH) return refusal(CUT_SHORT)

    this.#summaries.set(node, undefined)
    const groups = new Map<string, { relation: Relation; whens: Formula[] }>()
    for (const { relation, path } of this.outcomes(address)) {
      const key = keyOf(relation)
      ;(groups.get(key) ?? groups.set(key, { relation, whens: [] }).get(key)!).whens.push(and(...path.conditions))
    }
    // A node that is always the same asks nothing of the request, which keeps the formulas of its readers small.
    const isUniform = groups.size === 1 && [...groups.values()][0]!.relation.exposures.length === 0
    const summary = [...groups.values()].map(({ relation, whens }) => ({ relation, when: isUniform || or(...whens) }))
    return this.#summaries.set(node, summary).get(node)!
  }

  /** One text of a node, with each combination of what the nodes that it reads can be. */
  *#withUpstreams(
    sql: string,
    address: NodeAddress,
    path: Path,
    chosen: Map<PipeNode | undefined, Relation>,
    spend: (steps: number) => void,
  ): Generator<Outcome> {
    const { resources, tenancy, fixed, isLenient = false } = this.#question
    const owner: Origin[] = [{ node: address.pipe.nodes[address.index]!, sql, marks: this.#setting.marks }]
    // Each join is weighed against all the others.
    const count = (word: RegExp) => sql.match(word)?.length ?? 0
    spend(sql.length / 50 + STEPS_A_SELECT * count(/\bSELECT\b/gi) + count(/\bJOIN\b/gi) ** 2)
    try {
      const relation = analyse(sql, {
        marks: this.#setting.marks,
        datasource: (name) => resources.table(name),
        isLenient,
        params: [...fixed.keys()],
        readOutside: (name, range) => tenancy.read(name, range, owner, isLenient),
        read: (name, range, aliases) => {
          const target = resources.resolve(name, address)
          if (target?.kind !== 'node') return target && tenancy.read(name, range, owner, isLenient)
          const hiding = aliases.find((alias) => tenancy.columnNames.has(alias.split('.').at(-1)!))
          if (hiding)
            return unknownRelation(
              doubtful(
                doubt(
                  'alias-hides-column',
                  `WITH … AS ${hiding} may hide that column inside ${name}.`,
                  'Give the alias another name.',
                ),
                range,
              ),
            )
          const [only, another] = this.#summary(target)
          const relation = only?.when === true && !another ? only.relation : chosen.get(target.pipe.nodes[target.index])
          if (!relation) throw new NeedsChoice(target)
          const copy = copyOf(relation)
          for (const each of copy.exposures) {
            // A node that was refused whole has no place of its own, so the place is this read of it.
            if (!each.owner) each.range = range
            each.owner = [...((each.owner as Origin[] | undefined) ?? []), ...owner]
          }
          return copy
        },
      })
      for (const exposure of relation.exposures) {
        exposure.owner ??= owner
        if (exposure.obstacle) exposure.obstacle.owner ??= owner
      }
      yield { relation, path }
    } catch (cause) {
      if (!(cause instanceof NeedsChoice)) throw cause
      const { pipe, index } = cause.address
      for (const { relation, when } of this.#summary(cause.address)) {
        const next = path.and(when)
        if (next)
          yield* this.#withUpstreams(sql, address, next, new Map(chosen).set(pipe.nodes[index], relation), spend)
      }
    }
  }

  /** Covers every request. Where something cannot be followed, an outcome with a doubt stands for it. */
  *outcomes(address: NodeAddress): Generator<Outcome> {
    const node = address.pipe.nodes[address.index]!
    const { marks } = this.#setting
    const doubted = (cause: CannotFollow, path: Path, sql = ''): Outcome => {
      const exposure: Exposure = { ...doubtful(cause.doubt, cause.range), owner: [{ node, sql, marks }] }
      return { relation: unknownRelation(exposure), path }
    }
    let steps = 0
    const spend = (more = 1) => {
      this.#steps += more
      steps += more
      if (steps > MAX_STEPS_A_NODE || this.#steps > MAX_STEPS) throw new CannotFollow(CUT_SHORT)
    }

    try {
      const { pieces, succeeds } = sketchNode(node, this.#setting)
      const start = new Path().and(succeeds)
      const variants = new Variants(pieces, marks, this.#mayStandIn)
      for (let isDone = !start; !isDone;) {
        try {
          for (const { sql, path } of variants.all(start!, spend)) {
            const misplaced = this.#misplacement(sql)
            if (misplaced) yield doubted(misplaced, path, sql)
            else yield* this.#withUpstreams(sql, address, path, new Map(), spend)
          }
          isDone = true
        } catch (cause) {
          if (!(cause instanceof NeedsExpansion)) throw cause
          spend()
          variants.expand(cause.choice)
        }
      }
    } catch (cause) {
      const obstacle = cause instanceof UnsupportedExpression ? new CannotFollow(notFollowed(cause.message)) : cause
      if (!(obstacle instanceof CannotFollow)) throw cause
      yield doubted(obstacle, new Path())
    }
  }

  #misplacement(sql: string): CannotFollow | undefined {
    try {
      checkPlacement(sql, this.#setting.marks)
      return undefined
    } catch (cause) {
      if (cause instanceof CannotFollow) return cause
      throw cause
    }
  }
}
