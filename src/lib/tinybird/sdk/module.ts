// One source file: what its top-level names stand for, and which of them it exports.
import type { AnyNode, ImportDeclaration, Program, VariableDeclaration, VariableDeclarator } from 'acorn'
import type { Location, Range } from '../../finding.ts'
import { locatorOf } from '../datafile/source.ts'
import { changedNames } from './changed-names.ts'
import { nameOf, namesIn, parse, rootName, withoutTypes } from './syntax.ts'

/** `const name = init`. With a `key`, it is `const { key: name } = init`. */
interface Constant {
  kind: 'constant'
  init: AnyNode
  key?: string
}

/** The `name` is `*` for the whole module. */
interface Import {
  kind: 'import'
  source: string
  name: string
}

/** A function, a class, or a variable that may be assigned again. */
interface Code {
  kind: 'code'
  code: AnyNode
}

/** `node` is where the name is declared. */
export type Binding = { node: AnyNode } & (Constant | Import | Code)

const isTypeOnly = (node: AnyNode) => 'exportKind' in node && node.exportKind === 'type'

function constantsOf({ id, init }: VariableDeclarator): [string, Binding][] | undefined {
  if (!init) return undefined
  if (id.type === 'Identifier') return [[id.name, { kind: 'constant', node: id, init }]]
  if (id.type !== 'ObjectPattern') return undefined
  const constants: [string, Binding][] = []
  for (const property of id.properties) {
    if (property.type !== 'Property' || property.computed || property.value.type !== 'Identifier') return undefined
    constants.push([property.value.name, { kind: 'constant', node: property.value, init, key: nameOf(property.key) }])
  }
  return constants
}

function variablesOf({ kind, declarations }: VariableDeclaration): [string, Binding][] {
  return declarations.flatMap((code) => {
    const constants = kind === 'const' ? constantsOf(code) : undefined
    return constants ?? namesIn(code.id).map((name): [string, Binding] => [name, { kind: 'code', node: code.id, code }])
  })
}

function importsOf({ source, specifiers }: ImportDeclaration): [string, Binding][] {
  return specifiers.map((specifier) => {
    const whole = specifier.type === 'ImportNamespaceSpecifier' ? '*' : 'default'
    const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : whole
    return [specifier.local.name, { kind: 'import', node: specifier, source: String(source.value), name }]
  })
}

/** Types share their names with values, and are left out. */
function bindingsOf(statement: AnyNode): [string, Binding][] {
  if (statement.type === 'VariableDeclaration') return variablesOf(statement)
  if (statement.type === 'ImportDeclaration') return importsOf(statement)
  const { id } = statement as { id?: AnyNode }
  const isType = /^TS(Interface|TypeAlias)Declaration$/.test(statement.type)
  return id && !isType ? [[nameOf(id), { kind: 'code', node: id, code: statement }]] : []
}

export class Module {
  readonly path: string
  readonly text: string
  readonly program: Program
  readonly locate: (range: Range) => Location
  readonly bindings = new Map<string, Binding>()
  readonly exports = new Map<string, Binding>()
  /** Each `export * from`. */
  readonly exportsAll: (Binding & { kind: 'import' })[] = []
  /** The names that are changed outside any declaration, and so whenever the module is loaded. */
  readonly changedOnLoad: Set<string>
  #changed?: Set<string>

  /** Throws a SyntaxError. */
  constructor(path: string, text: string) {
    this.path = path
    this.text = text
    this.locate = locatorOf(path, text)
    this.program = parse(path, text)
    for (const statement of this.program.body) this.#declare(statement)
    for (const statement of this.program.body) if (!isTypeOnly(statement)) this.#export(statement)
    this.changedOnLoad = changedNames(this.program.body.filter(({ type }) => !type.endsWith('Declaration')))
  }

  /** Whether some statement may change the list or the object of this name. */
  mayChange(name: string): boolean {
    this.#changed ??= changedNames(this.program.body)
    return this.#changed.has(name)
  }

  locationOf({ start, end }: AnyNode): Location {
    return this.locate({ from: start, to: end })
  }

  /** What this module calls it. */
  nameOf({ node }: Binding): string {
    const name = 'local' in node ? node.local : node
    return name.type === 'Identifier' ? name.name : 'its value'
  }

  #declare(statement: AnyNode) {
    const isExport = statement.type === 'ExportNamedDeclaration'
    const declaration = isExport ? statement.declaration : statement
    for (const [name, binding] of declaration ? bindingsOf(declaration) : []) {
      this.bindings.set(name, binding)
      if (isExport) this.exports.set(name, binding)
    }
  }

  #export(node: AnyNode) {
    if (node.type === 'ExportDefaultDeclaration') {
      this.exports.set('default', { kind: 'constant', node, init: node.declaration as AnyNode })
    } else if (node.type === 'ExportAllDeclaration') {
      const binding = { kind: 'import', node, source: String(node.source.value), name: '*' } as const
      if (node.exported) this.exports.set(nameOf(node.exported), binding)
      else this.exportsAll.push(binding)
    } else if (node.type === 'ExportNamedDeclaration') {
      for (const specifier of node.specifiers.filter((each) => !isTypeOnly(each))) {
        const name = nameOf(specifier.local)
        const binding: Binding | undefined = node.source
          ? { kind: 'import', node: specifier, source: String(node.source.value), name }
          : this.bindings.get(name)
        if (binding) this.exports.set(nameOf(specifier.exported), binding)
      }
    } else if (node.type === 'ExpressionStatement') {
      this.#exportCommonJs(withoutTypes(node.expression))
    }
  }

  /** `module.exports = …`, as in tinybird.config.cjs. */
  #exportCommonJs(node: AnyNode) {
    if (node.type !== 'AssignmentExpression' || rootName(node.left) !== 'module') return
    const isWhole = this.text.slice(node.left.start, node.left.end) === 'module.exports'
    if (isWhole) this.exports.set('default', { kind: 'constant', node: node.left, init: node.right })
  }
}
