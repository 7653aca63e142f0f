import { error, info, warning } from '../../finding.ts'
import { TEMPLATE_FUNCTIONS } from '../template/function-help.ts'
import { isCallee, type Mention } from '../template/mentions.ts'
import { MISSPELLED_CONSTANTS, NEVER_ABSENT_NAMES } from '../template/names.ts'
import { isParameter } from '../template/parameters.ts'
import type { Clause, Expression, Name, TemplateNode } from '../template/syntax/ast.ts'
import { expressionsOf, namesBoundBy, walkExpression, walkNodes } from '../template/syntax/walk.ts'
import { write, type Lint, type TemplateContext } from './context.ts'
import { functionMeant } from './syntax.ts'

const PYTHON_CONSTANTS: Record<string, string> = { true: 'True', false: 'False', null: 'None' }
const IGNORED_KEYWORDS = ['required', 'description', 'example', 'enum', 'format']

function firstOfEach(mentions: Mention[]): Mention[] {
  const byName = new Map(mentions.toReversed().map((each) => [each.node.name, each]))
  return [...byName.values()]
}

/** `true` for `True` */
function misspelledConstant({ template }: TemplateContext): Lint[] {
  return template.mentions.flatMap(({ node, parent }) => {
    const { name, range } = node
    if (!MISSPELLED_CONSTANTS.has(name)) return []
    const call = parent?.kind === 'call' ? parent : undefined
    const keyword = call?.keywords.find(({ value }) => value === node)?.name
    if (keyword && IGNORED_KEYWORDS.includes(keyword)) return []
    // None does what was meant in place of `null`, and wherever only its truth counts.
    const isTestedForTruth = keyword === 'defined' || (call?.callee.kind === 'name' && call.callee.name === 'Boolean')
    const isHarmless = name === 'null' || (name === 'false' && isTestedForTruth)
    const meant = PYTHON_CONSTANTS[name]!
    const message = `${name} is not Python's ${meant}: it is a parameter that the caller may send, and None otherwise.`
    return { range, finding: (isHarmless ? info : warning)('constant-misspelled', message), quickFix: write(meant) }
  })
}

/** `String(type)` */
function builtinName({ template }: TemplateContext): Lint[] {
  const mentions = template.mentions.filter((each) => NEVER_ABSENT_NAMES.has(each.node.name) && isParameter(each))
  return firstOfEach(mentions).map(({ node: { name, range } }) => {
    const effect = `defined(${name}) is always true and no default applies`
    const message = `${name} is also a Python builtin, so it is never absent: ${effect}.`
    return { range, finding: warning('parameter-is-builtin', message, 'Rename the parameter.') }
  })
}

/** `loop.first` */
function jinjaLoop({ template }: TemplateContext): Lint[] {
  const message = "loop is Jinja's. In Tinybird it is None, so a request that gets here fails."
  const finding = error('jinja-loop', message, 'Use enumerate() or enumerate_with_last().')
  return template.mentions
    .filter(({ node, parent }) => node.name === 'loop' && parent?.kind === 'attribute')
    .map(({ parent }) => ({ range: parent!.range, finding }))
}

const isKnownFunction = (name: string) =>
  TEMPLATE_FUNCTIONS.has(name) || NEVER_ABSENT_NAMES.has(name) || /(Error|Exception)$/.test(name)

function unknownFunction({ template }: TemplateContext): Lint[] {
  const unknown = template.mentions.filter((each) => isCallee(each) && !isKnownFunction(each.node.name))
  return unknown.map(({ node: { name, range } }) => {
    const finding = error('function-unknown', `There is no function ${name}, so a request that gets here fails.`)
    return { range, finding, quickFix: write(functionMeant(name)) }
  })
}

function onlyInSet({ template: { mentions } }: TemplateContext): Lint[] {
  const elsewhere = new Set(mentions.filter(({ statement }) => statement.kind !== 'set').map(({ node }) => node.name))
  const isAtRisk = (each: Mention) =>
    isParameter(each) && !elsewhere.has(each.node.name) && !NEVER_ABSENT_NAMES.has(each.node.name)
  return firstOfEach(mentions.filter(isAtRisk)).map(({ node: { name, range }, statement }) => {
    const message = `${name} appears only in a top-level {% set %}, so a request without it fails, whatever its default.`
    const before = { from: statement.range.from, to: statement.range.from }
    const quickFix = { label: 'Mention it in another tag', insert: `{% if defined(${name}) %}{% end %}`, range: before }
    return { range, finding: warning('parameter-only-in-set', message), quickFix }
  })
}

function readTooEarly({ name, range }: Name): Lint {
  const message =
    `${name} is assigned later, which makes it local everywhere. ` +
    'Reading it here fails, even if the request sends it.'
  return { range, finding: error('read-before-set', message, 'Give the variable a name of its own.') }
}

/** Reads that no assignment can come before. Those that only some branches assign are left alone. */
function readBeforeSet({ template: { nodes, locals } }: TemplateContext): Lint[] {
  const lints: Lint[] = []
  /** The variables that may have a value by now, or have been reported. */
  const settled = new Set<string>()

  function bind(target: Expression) {
    for (const { name } of namesBoundBy(target)) settled.add(name)
  }
  function read(expression: Expression) {
    walkExpression(expression, (node) => {
      if (node.kind === 'name' && locals.has(node.name) && !settled.has(node.name)) {
        settled.add(node.name)
        lints.push(readTooEarly(node))
      }
      // These have variables of their own.
      return node.kind !== 'lambda' && node.kind !== 'comprehension'
    })
  }
  function visitClause(clause: Clause) {
    if (clause.keyword === 'for') {
      read(clause.iterable)
      bind(clause.target)
    } else {
      expressionsOf(clause).forEach(read)
    }
    if (clause.keyword === 'except' && clause.alias) settled.add(clause.alias)
    // A loop's next round sees what the last one set, and a `try` may expect the failure.
    if (['for', 'while', 'try'].includes(clause.keyword)) {
      walkNodes(clause.body, (node) => node.kind === 'set' && node.targets.forEach(bind))
    }
    clause.body.forEach(visit)
  }
  function visit(node: TemplateNode) {
    if (node.kind === 'block') node.clauses.forEach(visitClause)
    if (node.kind === 'print') read(node.expression)
    if (node.kind !== 'set') return
    read(node.value)
    // `a += 1` reads a too.
    if (node.operator) node.targets.forEach(read)
    node.targets.forEach(bind)
  }

  if (locals.size > 0) nodes.forEach(visit)
  return lints
}

export const NAME_RULES = [misspelledConstant, builtinName, jinjaLoop, unknownFunction, onlyInSet, readBeforeSet]
