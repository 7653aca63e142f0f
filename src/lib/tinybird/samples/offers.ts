/* Values for a pipe's parameters that find sample rows. */
import { DAY_MS } from '../../text/time.ts'
import type { Pipe, PipeNode } from '../datafile/types.ts'
import { pipeParameters, reachableFrom, type PipeParameter } from '../project/parameters.ts'
import { outputOf, type NodeAddress, type Resources } from '../project/resources.ts'
import { isNamedLikeEnd, isNamedLikeTime, isNamedLikeTimeZone, timeFor } from '../requests/values.ts'
import { argumentOf, receivingCall } from '../template/mentions.ts'
import { loadTemplate } from '../template/parse.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { isTime, type Domain } from './domains.ts'
import { DAYS, ENTITIES, entityValue, holdsJson, isKey, SAMPLE_KEY, type RowContext } from './entities.ts'
import type { Operand } from './facts.ts'
import type { Field, Sources } from './sources.ts'

export interface Offer {
  name: string
  /** The first values of all parameters belong to the same rows. Empty where none is known. */
  values: string[]
  /** `choice` is one of the values that the pipe itself tests the parameter for. */
  kind: 'key' | 'time' | 'choice' | 'other'
  /** Without it the request fails, or its default finds no sample row. */
  isNeeded: boolean
  /** The last entity's value. Those of all parameters belong to the same rows too. */
  last?: string
}

/** A comparison of a parameter with something else. */
interface Compared {
  address: NodeAddress
  operator: string
  parameter?: string
  other: Operand
  /** The parameter is an upper bound. */
  isEnd: boolean
}

/** What a pipe does with one parameter. */
interface Uses {
  isRequired: boolean
  /** The template asks whether it is defined. */
  isOptional: boolean
  /** The values that the template or the SQL tests it for. */
  choices: string[]
  /** The columns that must equal it. */
  fields: Field[]
  /** A comparison in which it bounds a range. */
  bound?: Compared
}

function literalsIn(expression: Expression): string[] {
  if (expression.kind === 'list' || expression.kind === 'tuple') return expression.items.flatMap(literalsIn)
  if (expression.kind !== 'literal' || !expression.value || expression.value === true) return []
  return [String(expression.value)]
}

/** What a node's template says of a parameter: the values that it tests for, and `required=True`. */
function templateUses(node: PipeNode, name: string) {
  const mentions = node.templated ? loadTemplate(node.sql).mentions.filter((each) => each.node.name === name) : []
  return mentions.map((mention) => {
    const { parent } = mention
    const receiver = receivingCall(mention)
    const required = receiver && argumentOf(receiver.name, receiver.call, 'required')
    return {
      choices: parent?.kind === 'compare' ? parent.comparisons.flatMap(({ right }) => literalsIn(right)) : [],
      isOptional: receiver?.name === 'defined',
      isRequired: required?.kind === 'literal' && required.value === true,
    }
  })
}

function usesOf(parameter: PipeParameter, nodes: NodeAddress[], comparisons: Compared[], context: RowContext): Uses {
  const inTemplates = nodes.flatMap(({ pipe, index }) => templateUses(pipe.nodes[index]!, parameter.name))
  const own = comparisons.filter((each) => each.parameter === parameter.name)
  const equal = own.filter(({ operator }) => !/^([<>]|BETWEEN)/.test(operator))
  const choices = [...inTemplates.flatMap((use) => use.choices), ...equal.flatMap(({ other }) => other.literals ?? [])]
  return {
    isRequired: parameter.default === undefined && (parameter.required || inTemplates.some((use) => use.isRequired)),
    isOptional: inTemplates.some((use) => use.isOptional),
    choices: choices.filter((choice): choice is string => Boolean(choice)),
    fields: equal.flatMap(({ other, address }) => context.domains.fieldsOf(other, address)),
    bound: own.find(({ operator }) => /^[<>]/.test(operator)),
  }
}

/** Where neither its type nor its default says so. */
function looksLikeTime({ name, type = '', default: fallback }: PipeParameter, uses: Uses): boolean {
  if (!isNamedLikeTime(name) || uses.choices.length > 0 || uses.fields.length > 0) return false
  if (/Int/.test(type)) return type.endsWith('64') && uses.bound !== undefined
  return !fallback && !type.startsWith('Bool')
}

/** A bound of a range that holds all the rows. */
function timeOffer(parameter: PipeParameter, uses: Uses, now: number): Omit<Offer, 'name'> | undefined {
  const { name, type = '', default: fallback = '' } = parameter
  const hasFixedDate = /^\d{4}-\d\d-\d\d/.test(fallback)
  if (!isTime(type) && !hasFixedDate && !looksLikeTime(parameter, uses)) return undefined
  const isEnd = isNamedLikeEnd(name) || (!/start|from/i.test(name) && uses.bound?.isEnd === true)
  const time = isEnd ? now + DAY_MS : now - (DAYS + 1) * DAY_MS
  return { kind: 'time', values: [timeFor(parameter, time)], isNeeded: hasFixedDate }
}

function valuesIn(domain: Domain, context: RowContext): string[] {
  const ofEntities = () => Array.from({ length: ENTITIES }, (_, entity) => entityValue(context, domain, entity))
  if (isKey(domain)) return ofEntities()
  const literals = domain.literals.filter((literal) => literal !== null)
  return literals.some(Boolean) ? literals : [...ofEntities(), ...literals]
}

/** The values of the column that it is compared with, or else of the one that it is named after. */
function columnOffer(parameter: PipeParameter, uses: Uses, context: RowContext): Omit<Offer, 'name'> | undefined {
  const { name, default: fallback } = parameter
  const { domains } = context
  const [compared, ...others] = uses.fields.map((field) => domains.of(field))
  const hasOtherUse = uses.choices.length > 0 || uses.bound !== undefined
  const namesake = hasOtherUse ? undefined : (domains.named(name) ?? domains.named(name.replace(/s$/, '')))
  const domain = compared ?? namesake
  if (!domain) return undefined

  const rowsHaveDefault = Boolean(fallback) && domain.literals.includes(fallback!)
  const values = [
    ...(rowsHaveDefault && !isKey(domain) ? [fallback!] : []),
    ...valuesIn(domain, context),
    ...others.flatMap((other) => valuesIn(other, context).slice(0, 1)),
  ]
  return {
    kind: isKey(domain) ? 'key' : 'other',
    values,
    isNeeded: compared !== undefined && fallback !== undefined && !rowsHaveDefault && !uses.isOptional,
    last: entityValue(context, domain, ENTITIES - 1),
  }
}

/** For a parameter that has nothing to do with the rows. */
function plainValues({ name, type = '' }: PipeParameter): string[] {
  if (/Int|Float/.test(type)) return ['10']
  return isNamedLikeTimeZone(name) ? ['UTC'] : []
}

function offerFor(parameter: PipeParameter, uses: Uses, context: RowContext): Omit<Offer, 'name'> {
  const time = timeOffer(parameter, uses, context.now)
  if (time) return time
  if (uses.fields.some(holdsJson))
    return { kind: 'key', values: [SAMPLE_KEY], isNeeded: !parameter.default && !uses.isOptional }
  const ofColumn = columnOffer(parameter, uses, context)
  if (ofColumn) return ofColumn
  if (uses.choices.length > 0) return { kind: 'choice', values: uses.choices, isNeeded: false }
  return { kind: 'other', values: uses.isRequired ? plainValues(parameter) : [], isNeeded: false }
}

/** For each parameter of a pipe, values that the sample rows have. */
export function offersFor(resources: Resources, sources: Sources, context: RowContext, pipe: Pipe): Offer[] {
  const nodes = reachableFrom(resources, [outputOf(pipe)])
  const comparisons = nodes.flatMap((address) =>
    sources.factsAt(address).comparisons.flatMap(({ left, operator, right }): Compared[] => [
      { address, operator, parameter: right.parameter, other: left, isEnd: operator.startsWith('<') },
      { address, operator, parameter: left.parameter, other: right, isEnd: operator.startsWith('>') },
    ]),
  )
  return pipeParameters(resources, pipe).map((parameter) => {
    const uses = usesOf(parameter, nodes, comparisons, context)
    const offer = offerFor(parameter, uses, context)
    const values = [...new Set(offer.values)]
    return { name: parameter.name, ...offer, values, isNeeded: offer.isNeeded || uses.isRequired }
  })
}
