// Works out values from literals, template strings, `+`, spreads, constants and relative imports. Nothing is run:
// the only calls that it follows are those of the SDK, which library.ts describes.
import type { AnyNode, BinaryExpression, Literal, MemberExpression, ObjectExpression, TemplateLiteral } from 'acorn'
import type { Location } from '../../finding.ts'
import { redact } from '../../text/redact.ts'
import { shorten } from '../../text/wording.ts'
import type { Module } from './module.ts'
import { nameOf, withoutTypes } from './syntax.ts'
import { Text } from './text.ts'
import { attempt, Unreadable } from './unreadable.ts'
import { Definition, Fields, Opaque, Slot, type Value } from './values.ts'

/** What an expression needs from outside itself. */
export interface Environment {
  valueOfName(module: Module, name: string, at: Location): Value
  /** Runs a step that may nest, and counts the size of its result against the limits. */
  withinLimits(at: Location, step: () => Value): Value
}

/** A name that the module doesn't declare, such as `process`, or a member of one. */
export class Global extends Unreadable {}

export function memberOf(owner: Slot, key: string, at: Location): Value {
  const { value } = owner
  if (value instanceof Opaque) return value.member(key, at)
  if (value instanceof Fields) return value.slots.get(key)?.content
  if (value instanceof Definition && key === '_name') return value.name.content
  if (value instanceof Definition && key === '_schema') return value.options.field('schema').content
  if (Array.isArray(value) && /^\d+$/.test(key)) return value[Number(key)]
  return new Unreadable(`it uses .${shorten(key, 40)}, which would have to be run`, at)
}

export class Evaluator {
  readonly #module: Module
  readonly #environment: Environment

  constructor(module: Module, environment: Environment) {
    this.#module = module
    this.#environment = environment
  }

  /** Never throws: what can't be worked out is an `Unreadable`. */
  evaluate(node: AnyNode, at = this.#module.locationOf(node)): Value {
    return attempt(() => this.#environment.withinLimits(at, () => this.#valueOf(withoutTypes(node), at)))
  }

  slot(node: AnyNode, label = 'value'): Slot {
    const at = this.#module.locationOf(node)
    return new Slot(this.evaluate(node, at), at, label)
  }

  #valueOf(node: AnyNode, at: Location): Value {
    switch (node.type) {
      case 'Literal':
        return this.#literal(node)
      case 'TemplateLiteral':
        return this.#template(node, at)
      case 'Identifier':
        return node.name === 'undefined' ? undefined : this.#environment.valueOfName(this.#module, node.name, at)
      case 'ArrayExpression':
        return this.#list(node.elements).map(({ content }) => content)
      case 'ObjectExpression':
        return this.#object(node)
      case 'MemberExpression':
        return this.#member(node, at)
      case 'BinaryExpression':
        return this.#sum(node, at)
      case 'UnaryExpression':
        return node.operator === '-' ? this.#negated(node.argument) : this.#needsRunning(node)
      case 'CallExpression':
        return this.#call(node.callee, () => this.#list(node.arguments), at)
      case 'TaggedTemplateExpression':
        return this.#call(node.tag, () => this.#tagArguments(node.quasi, at), at)
      default:
        return this.#needsRunning(node)
    }
  }

  #needsRunning(node: AnyNode, suffix = ''): Unreadable {
    const code = this.#module.text.slice(node.start, Math.min(node.end, node.start + 2000))
    const shown = shorten(redact(code).replace(/\s+/g, ' '), 50)
    return new Unreadable(`it needs ${shown}${suffix}, which would have to be run`, this.#module.locationOf(node))
  }

  #string(value: string, from: number, to: number, quote: string): Text {
    return Text.literal(value, this.#module.text.slice(from, to), from, quote, this.#module.locate)
  }

  #literal(node: Literal): Value {
    const { value, start, end } = node
    if (typeof value === 'string') return this.#string(value, start + 1, end - 1, this.#module.text[start]!)
    return node.regex ? this.#needsRunning(node) : (value as Value)
  }

  #stringsOf({ quasis }: TemplateLiteral): Text[] {
    return quasis.map(({ value, start, end }) => this.#string(value.cooked ?? '', start, end, '`'))
  }

  #template(node: TemplateLiteral, at: Location): Text {
    const parts = this.#stringsOf(node).flatMap((text, index) => {
      const expression = node.expressions[index]
      return expression ? [text, this.slot(expression, '${…}').text] : [text]
    })
    return parts.length === 1 ? parts[0]! : Text.of(at, parts)
  }

  #tagArguments(node: TemplateLiteral, at: Location): Slot[] {
    return [new Slot(this.#stringsOf(node), at, 'template'), ...node.expressions.map((each) => this.slot(each))]
  }

  #list(elements: (AnyNode | null)[]): Slot[] {
    return elements.flatMap((element) => {
      if (!element) return []
      if (element.type !== 'SpreadElement') return this.slot(element, 'argument')
      return this.slot(element.argument, 'spread').items
    })
  }

  #object({ properties }: ObjectExpression): Fields {
    const fields = new Fields([])
    for (const property of properties) {
      if (property.type === 'SpreadElement') {
        for (const [name, slot] of this.slot(property.argument, 'spread').entries) fields.slots.set(name, slot)
        continue
      }
      const name = property.computed ? this.slot(property.key, 'key').string : nameOf(property.key)
      const workOut = () => this.evaluate(property.value)
      fields.slots.set(name, Slot.lazy(workOut, this.#module.locationOf(property.key), name))
    }
    return fields
  }

  #member(node: MemberExpression, at: Location): Value {
    const owner = this.slot(node.object)
    if (owner.content instanceof Global) return this.#global(node)
    return memberOf(owner, node.computed ? this.slot(node.property, 'key').string : nameOf(node.property), at)
  }

  /** `process.env.NAME` says more than `process`. */
  #global(node: AnyNode): Unreadable {
    const { message, location } = this.#needsRunning(node)
    return new Global(message, location)
  }

  #sum(node: BinaryExpression, at: Location): Value {
    if (node.operator !== '+') return this.#needsRunning(node)
    const left = this.slot(node.left, 'operand')
    const right = this.slot(node.right, 'operand')
    if (typeof left.value === 'number' && typeof right.value === 'number') return left.value + right.value
    const hasText = left.value instanceof Text || right.value instanceof Text
    return hasText ? Text.of(at, [left.text, right.text]) : this.#needsRunning(node)
  }

  #negated(node: AnyNode): Value {
    const { value } = this.slot(node)
    return typeof value === 'number' || typeof value === 'bigint' ? -value : this.#needsRunning(node)
  }

  #call(callee: AnyNode, args: () => Slot[], at: Location): Value {
    const target = this.slot(callee).value
    return typeof target === 'function' ? target(args(), at) : this.#needsRunning(callee, '()')
  }
}
