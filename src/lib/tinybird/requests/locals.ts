import type { Template } from '../template/parse.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { keyOf, namesIn, someNode, substitute } from './expressions.ts'
import { and, or, type Formula } from './formula.ts'
import { classifyPrinted, mayPrintUnquoted, type Printed } from './printing.ts'

/** What an expression is, in terms of the request alone, for the requests that meet `when`. */
export interface Case {
  when: Formula
  value: Expression
}

/** The variables as one branch of a block leaves them, and the requests that take it. */
export interface AfterBranch {
  when: Formula
  values: Map<string, Case[]>
}

const MAX_CASES = 16
const MAX_EXPRESSION_SIZE = 6000

const bindsNames = (expression: Expression) =>
  someNode(expression, ({ kind }) => kind === 'lambda' || kind === 'comprehension')

/** The template's variables, followed without knowing the request. */
export class Locals {
  readonly #template: Template
  readonly #fixed: ReadonlyMap<string, string>
  readonly #unfollowed = new Map<string, Printed>()
  values = new Map<string, Case[]>()

  constructor(template: Template, fixed: ReadonlyMap<string, string>) {
    this.#template = template
    this.#fixed = fixed
  }

  printed(expression: Expression): Printed {
    return classifyPrinted(expression, (name) => {
      const isList = this.#template.arrayParameters.has(name) || undefined
      return this.#unfollowed.get(name) ?? (this.#fixed.has(name) ? { kind: 'fixed', param: name, isList } : undefined)
    })
  }

  /** A new name for a value of which only this much is known. */
  unfollowed(printed: Printed): Case[] {
    const name = `#${this.#unfollowed.size}`
    this.#unfollowed.set(name, printed)
    return [{ when: true, value: { kind: 'name', name, range: { from: 0, to: 0 } } }]
  }

  /** Stands for anything that can be made from these expressions. */
  anythingFrom(expressions: Expression[]): Case[] {
    const inputs = expressions.flatMap((each) =>
      [...namesIn(each)].flatMap((name) => this.values.get(name)?.map(({ value }) => value) ?? []),
    )
    const kinds = [...inputs, ...expressions].flatMap((each) =>
      mayPrintUnquoted(each) ? 'raw' : this.printed(each).kind,
    )
    if (kinds.includes('raw') || kinds.includes('name')) return this.unfollowed({ kind: 'raw' })
    return this.unfollowed({ kind: kinds.includes('fixed') || kinds.includes('derived') ? 'derived' : 'value' })
  }

  /** The expression with its locals replaced, once for each combination of what they may be. */
  casesOf(expression: Expression): Case[] {
    const { locals } = this.#template
    const used = [...locals].filter((name) =>
      someNode(expression, (node) => node.kind === 'name' && node.name === name),
    )
    if (used.length === 0) return [{ when: true, value: expression }]
    let choices = [{ when: true as Formula, values: new Map<string, Expression>() }]
    for (const name of used) {
      // A request that reads a local before it is set fails, so then there is no case.
      const cases = this.values.get(name) ?? []
      choices = choices.flatMap(({ when, values }) =>
        cases.map((each) => ({ when: and(when, each.when), values: new Map(values).set(name, each.value) })),
      )
      if (choices.length > MAX_CASES) break
    }
    if (choices.length > MAX_CASES || bindsNames(expression)) return this.anythingFrom([expression])
    const cases = choices.map(({ when, values }) => ({ when, value: substitute(expression, values) }))
    const isTooLarge = cases.some(({ value }) => keyOf(value).length > MAX_EXPRESSION_SIZE)
    return isTooLarge ? this.anythingFrom([expression]) : cases
  }

  /** One local after a block: each value that some branch leaves it with, and when. */
  #merged(name: string, branches: AfterBranch[]): Case[] {
    const first = branches[0]!.values.get(name)
    if (first && branches.every(({ values }) => values.get(name) === first)) return first
    const byValue = new Map<string, Case>()
    for (const branch of branches) {
      for (const { value, when } of branch.values.get(name) ?? []) {
        const key = keyOf(value)
        const earlier = byValue.get(key)?.when ?? false
        byValue.set(key, { value, when: or(earlier, and(branch.when, when)) })
      }
    }
    const cases = [...byValue.values()]
    return cases.length > MAX_CASES ? this.anythingFrom(cases.map(({ value }) => value)) : cases
  }

  /** Joins the variables as they are after each branch of a block. */
  merge(branches: AfterBranch[]) {
    const names = new Set(branches.flatMap(({ values }) => [...values.keys()]))
    this.values = new Map([...names].map((name) => [name, this.#merged(name, branches)]))
  }
}
