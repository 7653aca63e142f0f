import { ENGINES, refusal, SYSTEM_TABLES, TABLE_FUNCTIONS } from './guard-lists.ts'
import { PassedStatements, type IsValue } from './guard-memory.ts'
import { checkTokens, isSignificant, ROWS_FILE, tokenize, type KnownNames, type Token } from './guard-tokens.ts'
import type { Connection } from './types.ts'

/** A line of EXPLAIN AST, such as `Function numbers (alias n) (children 1)`. */
interface TreeNode {
  kind: string
  name: string
  children: TreeNode[]
}

const STATEMENTS = new Set([
  'SelectWithUnionQuery',
  'CreateQuery',
  'InsertQuery',
  'DescribeQuery',
  'Explain',
  'DropQuery',
  'TruncateQuery',
])

/** The database's own statements. Only a table's name in them comes from the project. */
const HOUSEKEEPING = [
  /^SET [\w\s=,']+$/,
  /^USE project$/,
  /^CREATE DATABASE IF NOT EXISTS project ENGINE = Memory$/,
  /^SYSTEM STOP MERGES `([^`\\]|\\.)+`$/,
]

/** Where a table function takes a list of columns as text. */
const STRUCTURE_ARGUMENT: Record<string, number> = { values: 0, null: 0, generaterandom: 0, file: 2 }
const HAS_EXPRESSIONS = /\b(DEFAULT|MATERIALIZED|ALIAS|EPHEMERAL|TTL|SETTINGS|INDEX|CONSTRAINT|PROJECTION)\b/i

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', 0: '\0' }
const textOfLiteral = (literal: string) =>
  literal.slice(1, -1).replace(/\\(.)/g, (_, char: string) => ESCAPES[char] ?? char)

/** A line break in a name would pass for a line of the tree. */
const onOneLine = (token: Token) =>
  isSignificant(token)
    ? token.text.replace(/\\x0a|\\.|\n/gis, (part) => (/^(\\x0[aA]|\\n|\\?\n)$/.test(part) ? ' ' : part))
    : token.text

/** Every node, the root first. */
function readTree(text: string): TreeNode[] {
  const ancestors: TreeNode[] = []
  return text
    .trimEnd()
    .split('\n')
    .map((line) => {
      const [, indent = '', kind = '', rest = ''] = /^( *)(\S*) ?(.*)$/s.exec(line)!
      const name = /^'([^'\\]|\\.)*'/.exec(rest)?.[0] ?? rest.replace(/ ?\((alias .*|children \d+\))$/s, '')
      const node = { kind, name, children: [] }
      ancestors[indent.length - 1]?.children.push(node)
      ancestors[indent.length] = node
      return node
    })
}

const argumentsOf = (call: TreeNode) => call.children[0]?.children ?? []

function checkTable(name: string) {
  const [, database, table = ''] = /^(system|default|information_schema)\.(.*)/is.exec(name) ?? []
  if (database && !(database === 'system' && SYSTEM_TABLES.has(table)))
    throw refusal(`${name}, which is outside the project`)
  if (/[/\\]|^[^.]*\.(csv|tsv|(nd)?json|parquet|txt)$/i.test(name)) throw refusal(`a path or URL as a table: ${name}`)
}

function isRowsFile(call: TreeNode): boolean {
  const [path, format] = argumentsOf(call)
  return call.name === 'file' && ROWS_FILE.test(path?.name ?? '') && /^(JSONEachRow|Parquet)$/.test(format?.name ?? '')
}

function checkTableFunction(call: TreeNode) {
  if (!isRowsFile(call) && !TABLE_FUNCTIONS.has(call.name.toLowerCase()))
    throw refusal(`the table function ${call.name}(). It runs numbers(), values() and the like, which read nothing`)
}

function checkNode({ kind, name, children }: TreeNode) {
  const [first] = children
  // The tree leaves out most of a TTL, and the plan has none.
  if (kind === 'TTLElement') throw refusal("a table's TTL")
  if (kind === 'TableIdentifier') checkTable(name)
  if (kind === 'Storage' && first?.kind === 'Function' && !ENGINES.test(first.name))
    throw refusal(`the engine ${first.name}. It runs the MergeTree family, Null, Join and the like`)
  if (/^(TableExpression|CreateQuery|InsertQuery)$/.test(kind))
    children.filter((child) => child.kind === 'Function').forEach(checkTableFunction)
  if (kind === 'Function' && /^(global)?(not)?(null)?in(IgnoreSet)?$/i.test(name)) {
    const set = first?.children[1]
    if (set?.kind === 'Identifier' && set.name.includes('/')) checkTable(set.name)
  }
}

/** The lists of columns that a node hands to ClickHouse as text, if they may hold expressions. */
function structuresOf(node: TreeNode): string[] {
  const name = node.name.toLowerCase()
  if (node.kind !== 'Function' || !Object.hasOwn(STRUCTURE_ARGUMENT, name)) return []
  const structure = argumentsOf(node)[STRUCTURE_ARGUMENT[name]!]
  if (structure?.kind !== 'Literal') {
    // The first argument of values() may be a row instead.
    if (name === 'values' || (!structure && (name !== 'file' || isRowsFile(node)))) return []
    throw refusal(`${node.name}() unless its columns are written out`)
  }
  const text = structure.name.startsWith("'") ? textOfLiteral(structure.name) : ''
  return /\s/.test(text) && HAS_EXPRESSIONS.test(text) ? [text] : []
}

async function knownNames(inspector: Connection): Promise<KnownNames> {
  const names = async (sql: string) => new Set((await inspector.query(sql, 'TSV')).toLowerCase().split('\n'))
  const tableFunctions = await names('SELECT name FROM system.table_functions')
  // These are also an ordinary function or an engine. The tree tells which.
  for (const name of ['format', 'merge']) tableFunctions.delete(name)
  return { tableFunctions, systemTables: await names("SELECT name FROM system.tables WHERE database = 'system'") }
}

function checkRoot(root: TreeNode) {
  const hasFormat =
    /^(Select|Describe|Explain)/.test(root.kind) && root.children.some(({ kind }) => kind === 'Identifier')
  if (!STATEMENTS.has(root.kind) || hasFormat)
    throw refusal('this kind of statement, or one with an output format of its own')
}

/** The tree must have no SETTINGS besides the `checkedClauses` that were found among the tokens. */
function checkSettingsCount(nodes: TreeNode[], checkedClauses: number) {
  const root = nodes[0]!
  // The options of EXPLAIN are printed as settings are.
  const options = root.kind === 'Explain' && root.children[0]?.kind === 'Set' ? 1 : 0
  if (nodes.filter(({ kind }) => kind === 'Set').length > checkedClauses + options)
    throw refusal('SETTINGS other than name = value')
}

/** A string can also be the name of a table, or a table function's list of columns. */
function valueTest(nodes: TreeNode[], tokens: Token[]): IsValue {
  const isTableFunction = ({ kind, name }: TreeNode) =>
    kind === 'Function' && (name === 'file' || TABLE_FUNCTIONS.has(name.toLowerCase()))
  const takesText = (call: TreeNode) => !/^(numbers|zeros)/i.test(call.name)
  if (nodes[0]!.kind !== 'SelectWithUnionQuery' || nodes.filter(isTableFunction).some(takesText)) return () => false

  const tables = nodes.filter(({ kind }) => kind === 'TableIdentifier').map(({ name }) => name)
  // The tree doesn't tell which names were written as strings. It does show a simple name as it was written.
  if (!tables.every((name) => /^[\w.]+$/.test(name))) return () => false
  const stringsByOffset = new Map<number, string>()
  let offset = 0
  for (const { type, text } of tokens) {
    if (type === 'StringLiteral') stringsByOffset.set(offset, text)
    offset += text.length
  }
  const namesTable = (text: string) => tables.some((name) => `.${name}.`.includes(`.${text.slice(1, -1).trim()}.`))
  return ({ from, text }) => stringsByOffset.get(from) === text && !namesTable(text)
}

interface Rights {
  /** It may read the files that rows are loaded through, which hold the latest rows of any table. */
  loadsRows: boolean
}

/**
 * Keeps a project's SQL from the files, network and programs that native ClickHouse can reach. It goes by ClickHouse's
 * own tokens and syntax tree, which it asks of `inspector`. Gives a function that puts a connection behind the guard.
 */
export function guardWith(inspector: Connection): (connection: Connection, rights: Rights) => Connection {
  let known: Promise<KnownNames> | undefined

  async function check(sql: string, rights: Rights): Promise<IsValue> {
    if (sql.includes('\0')) throw refusal('SQL with a NUL character')
    known ??= knownNames(inspector)
    const names = await known
    const tokens = await tokenize(inspector, sql)
    if (tokens.map(({ text }) => text).join('') !== sql.replace(/\p{Cs}/gu, '\ufffd'))
      throw refusal('SQL that ClickHouse cannot read to its end')
    const settingsClauses = checkTokens(tokens.filter(isSignificant), names)

    const nodes = readTree(await inspector.query(`EXPLAIN AST ${tokens.map(onOneLine).join('')}`, 'TSVRaw'))
    checkRoot(nodes[0]!)
    checkSettingsCount(nodes, settingsClauses)
    nodes.forEach(checkNode)
    if (!rights.loadsRows && nodes.some((node) => node.kind === 'Function' && node.name === 'file'))
      throw refusal('file(), which reaches outside the project')
    for (const structure of nodes.flatMap(structuresOf))
      await check(`CREATE TABLE t (\n${structure}\n) ENGINE = Null`, rights)
    return valueTest(nodes, tokens)
  }

  return (connection, rights) => {
    const passed = new PassedStatements()
    return {
      ...connection,
      async query(sql, format) {
        const isKnown = HOUSEKEEPING.some((pattern) => pattern.test(sql)) || passed.has(sql)
        if (!isKnown) passed.add(sql, await check(sql, rights))
        return connection.query(sql, format)
      },
    }
  }
}
