import { StreamLanguage, type StringStream } from '@codemirror/language'
import { isDirective } from '../../../lib/tinybird/datafile/vocabulary.ts'
import { KEYWORDS } from '../../../lib/tinybird/sql/keywords.ts'

interface State {
  /** The directive whose value is being read. */
  directive: string
  /** What ends the tag that is open. */
  tagEnd?: string
  /** What ends the SQL string or comment that is open. */
  textEnd?: "'" | '*/' | '\n'
}

const TAG_ENDS: Record<string, string> = { '{{': '}}', '{%': '%}', '{#': '#}' }
const HOLDS_SQL = /^(SQL|SCHEMA|INDEXES|\w+_QUERY)$/
/** What starts and ends a string or a comment in SQL. */
const TEXT_MARKS = [
  ["'", "'"],
  ['/*', '*/'],
  ['--', '\n'],
] as const
const STATEMENT_WORDS = 'if elif else end for while try except finally set break continue comment whitespace'
const PYTHON_WORDS = new Set(`${STATEMENT_WORDS} in is not and or True False None`.split(' '))
const keywords = new Set([...KEYWORDS, 'DEFAULT', 'CODEC'])

function inTag(stream: StringStream, state: State): string | null {
  const isComment = state.tagEnd === '#}'
  if (stream.match(state.tagEnd!)) {
    state.tagEnd = undefined
    return isComment ? 'comment' : 'meta'
  }
  if (isComment) {
    stream.next()
    return 'comment'
  }
  if (stream.match(/^("([^"\\]|\\.)*"|'([^'\\]|\\.)*')/)) return 'string'
  if (stream.match(/^\d[\d.]*/)) return 'number'
  if (!stream.match(/^\w+/)) {
    stream.next()
    return null
  }
  if (PYTHON_WORDS.has(stream.current())) return 'meta'
  if (stream.match(/^\s*=(?!=)/, false)) return null
  return stream.peek() === '(' ? 'variableName.function' : 'variableName'
}

/** Stops before a tag, since tags work inside strings and comments too. */
function inText(stream: StringStream, state: State): string {
  const style = state.textEnd === "'" ? 'string' : 'comment'
  while (!stream.eol() && !stream.match(/^\{[{%#]/, false)) {
    if (stream.match(state.textEnd!)) {
      state.textEnd = undefined
      break
    }
    if (stream.next() === '\\' && style === 'string') stream.next()
  }
  return style
}

function inSql(stream: StringStream, state: State): string | null {
  if (stream.match(/^\{[{%#]/)) {
    state.tagEnd = TAG_ENDS[stream.current()]
    return state.tagEnd === '#}' ? 'comment' : 'meta'
  }
  state.textEnd ??= TEXT_MARKS.find(([start]) => stream.match(start))?.[1]
  if (state.textEnd) return inText(stream, state)
  if (stream.match(/^`json:[^`]*`/)) return 'string'
  if (stream.match(/^\d[\d.]*/)) return 'number'
  if (stream.match(/^\w+/)) return keywords.has(stream.current().toUpperCase()) ? 'keyword' : null
  if (!stream.match(/^`[^`]*`/)) stream.next()
  return stream.string.trim() === '%' ? 'meta' : null
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol()) {
    if (state.textEnd === '\n') state.textEnd = undefined
    if (stream.match(/^\s*#.*/)) return 'comment'
    const word = /^\w+(?=\s|$)/.exec(stream.string)?.[0]
    if (word && isDirective(word)) {
      Object.assign(state, { directive: word.toUpperCase(), tagEnd: undefined, textEnd: undefined })
      stream.match(/^\w+( +>)?/)
      return 'heading'
    }
  }
  if (state.tagEnd) return inTag(stream, state)
  if (HOLDS_SQL.test(state.directive)) return inSql(stream, state)
  stream.skipToEnd()
  return state.directive === 'DESCRIPTION' ? 'comment' : null
}

/** Directives, SQL and template tags. Text before any directive is SQL, as in a bare template. */
export const datafileLanguage = StreamLanguage.define<State>({
  token,
  startState: () => ({ directive: 'SQL' }),
  indent: () => null,
})

interface ScriptState extends State {
  inside?: 'comment' | 'template'
  /** The last word. A template string after `description` is prose. */
  word: string
}

const SCRIPT_WORDS = new Set('import export from const let type as satisfies default function return new'.split(' '))
const BEFORE_BACKTICK = /^(?:\\.?|[^`\\])*/
const SCRIPT_STRING = /^(?:"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?)/

function inTemplate(stream: StringStream, state: ScriptState): string | null {
  const line = stream.string
  const end = stream.pos + BEFORE_BACKTICK.exec(line.slice(stream.pos))![0].length
  if (end === stream.pos) {
    stream.next()
    Object.assign(state, { inside: undefined, tagEnd: undefined, textEnd: undefined })
    return 'string'
  }
  if (state.word === 'description') {
    stream.pos = end
    return 'string'
  }
  if (stream.match(/^\\./)) return null
  if (stream.sol() && state.textEnd === '\n') state.textEnd = undefined
  // An SQL string or comment must not run past the closing backtick.
  stream.string = line.slice(0, end)
  const style = state.tagEnd ? inTag(stream, state) : inSql(stream, state)
  stream.string = line
  return style
}

function scriptToken(stream: StringStream, state: ScriptState): string | null {
  if (state.inside === 'template') return inTemplate(stream, state)
  if (state.inside === 'comment' || stream.match('/*')) {
    state.inside = stream.match(/^.*?\*\//) ? undefined : 'comment'
    if (state.inside) stream.skipToEnd()
    return 'comment'
  }
  if (stream.match(/^\/\/.*/)) return 'comment'
  if (stream.match(SCRIPT_STRING)) return 'string'
  if (stream.match(/^\d[\d._]*/)) return 'number'
  if (stream.match(/^\w+/)) {
    state.word = stream.current()
    if (/^define[A-Z]/.test(state.word)) return 'heading'
    return SCRIPT_WORDS.has(state.word) && stream.peek() !== ':' ? 'keyword' : null
  }
  if (stream.next() !== '`') return null
  state.inside = 'template'
  return 'string'
}

/** TypeScript for Tinybird's SDK, with SQL and template tags inside its template strings. */
export const scriptLanguage = StreamLanguage.define<ScriptState>({
  token: scriptToken,
  startState: () => ({ directive: 'SQL', word: '' }),
  indent: () => null,
})
