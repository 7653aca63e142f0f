import type { Range } from '../../../finding.ts'
import { abbreviate, locate, syntaxError, TemplateError, unsupported } from '../errors.ts'
import { checkDepth, checkTextLength } from '../limits.ts'
import type { Block, Clause, ClauseHead, TemplateNode } from './ast.ts'
import { parseExpressionList } from './expressions.ts'
import { checkPrintable } from './print-rules.ts'
import { closerOf, type Piece, scan, trimmed } from './scan.ts'
import { parseAssignment, parseClauseHead } from './statements.ts'
import { Tokens } from './tokens.ts'
import { isValidPython } from './valid-python.ts'

export interface Tree {
  nodes: TemplateNode[]
  /** The first thing wrong. `nodes` then holds whatever could be read. */
  error?: TemplateError
  /** The contents of the tags that could not be read. */
  broken: Range[]
}

type ClauseKeyword = ClauseHead['keyword']

const MAX_BROKEN_TAGS = 100
const REFUSED_TAGS = new Set(['import', 'from', 'include', 'extends', 'raw', 'module', 'apply', 'block'])
/** For each clause that continues a block, the clauses it may follow. */
const MAY_FOLLOW = new Map<string, ClauseKeyword[]>([
  ['elif', ['if', 'elif']],
  ['else', ['if', 'elif', 'for', 'while', 'except']],
  ['except', ['try', 'except']],
  ['finally', ['try', 'except', 'else']],
])
const WHITESPACE_MODES = new Map<string, (text: string) => string>([
  ['all', (text) => text],
  ['single', (text) => text.replace(/\s+/g, (run) => (run.includes('\n') ? '\n' : run.replace(/[\t ]+/g, ' ')))],
  ['oneline', (text) => text.replace(/\s+/g, ' ')],
])

const lastClause = ({ clauses }: Block) => clauses.at(-1) ?? clauses[0]

/** Reads on past a bad tag, so that an editor can still list the parameters of the rest. */
export function buildTree(source: string): Tree {
  return new TreeBuilder(source).build()
}

class TreeBuilder {
  private readonly source: string
  private readonly tree: Tree = { nodes: [], broken: [] }
  private readonly open: Block[] = []
  private squeeze?: (text: string) => string

  constructor(source: string) {
    this.source = source
  }

  build(): Tree {
    const { tree } = this
    for (const piece of scan(this.source)) {
      try {
        checkTextLength(piece.range.to)
        this.addPiece(piece)
      } catch (thrown) {
        tree.error ??= locate(thrown, piece.range)
        tree.broken.push(piece.content)
        if (tree.broken.length >= MAX_BROKEN_TAGS) break
      }
    }
    const unclosed = this.open.at(-1)?.clauses[0]
    if (unclosed) {
      const explanation = `This {% ${unclosed.keyword} %} is never closed. Add {% end %}.`
      tree.error ??= syntaxError(`Missing {% end %} block for ${unclosed.keyword}`, explanation, unclosed.tag)
    }
    return tree
  }

  private add(node: TemplateNode): void {
    const block = this.open.at(-1)
    const siblings = block ? lastClause(block).body : this.tree.nodes
    siblings.push(node)
  }

  private addPiece({ kind, range, content }: Piece): void {
    const text = this.source.slice(content.from, content.to)
    if (kind === 'text') return this.add({ kind, range, text: this.squeeze?.(text) ?? text })
    if (kind === 'unclosed') {
      const closer = closerOf(text.slice(0, 2))
      throw syntaxError(`Missing end ${closer}`, `This tag is never closed. Add ${closer}.`)
    }
    if (text === '') throw syntaxError('Empty tag', 'This tag is empty. Fill it in or remove it.')
    if (kind === 'print') {
      const expression = this.parsePython(content, parseExpressionList, text)
      checkPrintable(expression)
      return this.add({ kind, range, expression })
    }
    // Only a space ends the tag's name: not a bracket, a tab or a line break.
    const space = text.indexOf(' ')
    const name = space < 0 ? text : text.slice(0, space)
    this.addStatement(name, trimmed(this.source, content.from + name.length, content.to), range)
  }

  private addStatement(name: string, rest: Range, range: Range): void {
    const text = this.source.slice(rest.from, rest.to)
    switch (name) {
      case 'if':
      case 'for':
      case 'while':
      case 'try':
        return this.openBlock(this.parseClause(name, rest, range))
      case 'elif':
      case 'else':
      case 'except':
      case 'finally':
        return this.continueBlock(this.parseClause(name, rest, range))
      case 'end':
        return this.closeBlock(range)
      case 'set':
        return this.add({ kind: 'set', range, ...this.parsePython(rest, parseAssignment, text) })
      case 'break':
      case 'continue':
        return this.addJump(name, range)
      case 'whitespace':
        this.squeeze = WHITESPACE_MODES.get(text)
        if (this.squeeze) return
        throw syntaxError(`invalid whitespace mode ${text}`, 'The white space modes are all, single and oneline.')
      case 'comment':
        return
      case 'autoescape':
        throw unsupported('{% autoescape %}')
      default:
        throw syntaxError(`unknown operator: '${name}'`, explainUnknownTag(name))
    }
  }

  private parsePython<Result>(range: Range, parse: (tokens: Tokens) => Result, statement: string): Result {
    try {
      const tokens = new Tokens(this.source, range)
      const result = parse(tokens)
      tokens.expectEnd()
      return result
    } catch (error) {
      const isFirstSyntaxError = !this.tree.error && error instanceof TemplateError && error.kind === 'syntax'
      throw isFirstSyntaxError && isValidPython(statement) ? unsupported('this Python syntax', range) : error
    }
  }

  private parseClause(keyword: ClauseKeyword, rest: Range, tag: Range): Clause {
    const text = this.source.slice(rest.from, rest.to)
    if (keyword === 'else' && /^if\b/.test(text)) throw syntaxError('invalid syntax', 'Write `elif`, not `else if`.')
    const head = this.parsePython(rest, (tokens) => parseClauseHead(keyword, tokens), `${keyword} ${text}: _`)
    return Object.assign(head, { tag, body: [], bodyRange: { from: tag.to, to: tag.to } })
  }

  private openBlock(clause: Clause): void {
    checkDepth(this.open.length + 1)
    const block: Block = { kind: 'block', clauses: [clause], range: { ...clause.tag } }
    this.add(block)
    this.open.push(block)
  }

  private continueBlock(clause: Clause): void {
    const { keyword, tag } = clause
    const block = this.open.at(-1)
    if (!block) throw syntaxError(`${keyword} outside a block`, `This {% ${keyword} %} is not inside any block.`)
    const previous = lastClause(block)
    const fitsBlock = keyword !== 'finally' || block.clauses[0].keyword === 'try'
    if (!fitsBlock || !MAY_FOLLOW.get(keyword)?.includes(previous.keyword)) {
      const explanation = `{% ${keyword} %} cannot follow {% ${previous.keyword} %}. Is an {% end %} missing?`
      throw syntaxError(`${keyword} block cannot be attached to ${previous.keyword} block`, explanation)
    }
    previous.bodyRange.to = tag.from
    block.clauses.push(clause)
  }

  private closeBlock(tag: Range): void {
    const block = this.open.pop()
    if (!block) throw syntaxError('Extra {% end %} block', 'This {% end %} has no block to close. Remove it.')
    const last = lastClause(block)
    last.bodyRange.to = tag.from
    block.range.to = tag.to
    if (last.keyword === 'try') {
      throw syntaxError("expected 'except' or 'finally' block", 'This {% try %} needs an {% except %}.', last.tag)
    }
  }

  private addJump(kind: 'break' | 'continue', range: Range): void {
    const block = this.open.at(-1)
    const keyword = block && lastClause(block).keyword
    if (keyword === 'for' || keyword === 'while') return this.add({ kind, range })
    const explanation = `Tinybird allows {% ${kind} %} only directly inside a loop, not in a nested block. Put the rest of the loop in an {% if %} instead.`
    throw syntaxError(`${kind} outside a loop`, explanation)
  }
}

function explainUnknownTag(name: string): string {
  if (REFUSED_TAGS.has(name)) return `Tinybird does not allow {% ${name} %}.`
  if (/^end\w/.test(name)) return `Write {% end %}, not {% ${name} %}.`
  const keyword = /^(?:if|elif|for|while|set)\b/.exec(name)?.[0]
  return keyword ? `Put a space right after \`${keyword}\`.` : `There is no {% ${abbreviate(name)} %} tag.`
}
