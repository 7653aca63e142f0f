import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser'
import { error, isError, warning, type Finding, type Range } from '../../finding.ts'
import { isTooDeep, MAX_JSON_DEPTH, type JsonObject } from '../../text/json.ts'
import { placeIn, rangeOf, sourceOf } from '../../text/position.ts'
import { either, sequence } from '../../text/regexp.ts'
import { closest, shorten, show } from '../../text/wording.ts'
import { utf8 } from '../../text/bytes.ts'
import { evaluate, fillIn, findShortcodes, isKnown, pathsOf, type ClaimsContext, type Shortcode } from './shortcodes.ts'
import { SHORTCODES } from './vocabulary.ts'

/** How a kind of token treats its template. */
export interface TemplateRules {
  /** Added to every token. */
  defaults: JsonObject
  /** The template may not set these. */
  reserved: string[]
  /** Absent where strings are only text. */
  context?: ClaimsContext
}

export interface FilledTemplate {
  /** JSON, with the template's own digits. Absent after an error. */
  payloadText?: string
  findings: Finding[]
}

const MAX_TEMPLATE_LENGTH = 100_000
const COOKIE_BUDGET = 1200
const RIGHTS = /role|admin|perm|scope|tenant|fixed_params|filter|plan|tier/
const TENANT = /(org(ani[sz]ation)?|team|workspace|account|company|group)s?(_?(id|slug))?\b/
/** A name such as `is_admin` or `team_id`. */
const DECIDES_ACCESS = sequence([either(RIGHTS, TENANT)], 'i')

const JSON_ERRORS: Record<string, string> = {
  InvalidSymbol: 'JSON does not allow this here. Names, strings and shortcodes go in double quotes.',
  PropertyNameExpected:
    'A name in double quotes must come here. Is there an extra comma, or a shortcode without quotes?',
  ValueExpected: 'A value must come here.',
  ColonExpected: 'A colon is missing before this.',
  CommaExpected: 'A comma is missing before this.',
  CloseBraceExpected: 'A closing } is missing.',
  CloseBracketExpected: 'A closing ] is missing.',
  EndOfFileExpected: 'There is text after the end of the object.',
  InvalidCommentToken: 'JSON has no comments.',
  UnexpectedEndOfString: 'This string has no closing quote.',
}

const UNCLOSED = warning('shortcode-unclosed', 'This {{ is never closed, so it stays as text.')

/** `names` are those of the members that lead to the shortcode. */
function pathProblem(path: string, names: string[]): Finding | undefined {
  if (path.includes('private_metadata'))
    return warning('shortcode-unknown', 'Private metadata never goes into a token, so this gives null.')
  if (!isKnown(path)) {
    const meant = closest(path, Object.keys(SHORTCODES))
    return warning(
      'shortcode-unknown',
      `We don't know the shortcode ${path}, so it gives null.`,
      meant && `Did you mean ${meant}?`,
    )
  }
  if (!path.startsWith('user.unsafe_metadata') || !DECIDES_ACCESS.test([...names, path].join(' '))) return undefined
  const message = `Users can write their own unsafe_metadata, so with ${path} they choose their own ${names.at(-1)}.`
  return warning('unsafe-metadata', message, 'Use org.id, org.role or public_metadata.')
}

function textProblem(text: string, names: string[]): Finding | undefined {
  if (/^<[\w -]+>$/.test(text)) return warning('placeholder-left', `${text} is still a placeholder.`)
  if (names.join() !== 'scopes,type' || !/^(PIPE|DATASOURCE):/.test(text)) return undefined
  return warning('scope-type-unknown', `Tinybird has no scope type ${text}.`, `Write ${text.replace(':', 'S:')}.`)
}

function nullParameter(name: string, value: unknown, lacksOrganization: boolean): Finding {
  const cause = lacksOrganization ? ', because the user has no active organization' : ''
  const message = `The fixed parameter ${name} comes out as ${show(value)}${cause}. A pipe that skips its filter without a value will return every tenant's rows.`
  return warning('fixed-param-null', message, "Give it a fallback that matches nothing, such as || 'none'.")
}

class Filler {
  readonly findings: Finding[] = []
  readonly #text: string
  readonly #context?: ClaimsContext

  constructor(text: string, context?: ClaimsContext) {
    this.#text = text
    this.#context = context
  }

  report(range: Range, finding: Finding | undefined) {
    if (finding && (this.findings.length < 100 || isError(finding)))
      this.findings.push(placeIn('template', this.#text, range, finding))
  }

  /** Escapes shift offsets, so a string with any is marked whole. */
  #rangeIn(node: Node, { from, to }: Range): Range {
    const isVerbatim = node.length === (node.value as string).length + 2
    return isVerbatim ? { from: node.offset + 1 + from, to: node.offset + 1 + to } : rangeOf(node)
  }

  #lint(shortcode: Shortcode, range: Range, names: string[]) {
    if (!shortcode.operands) {
      const message = `${shorten(this.#text.slice(range.from, range.to), 60)} is not a valid shortcode.`
      const fix = "Write {{user.id}}, or {{user.first_name || 'text'}} with single quotes."
      return this.report(range, error('shortcode-invalid', message, fix))
    }
    for (const path of pathsOf(shortcode)) this.report(range, pathProblem(path, names))
  }

  #fillString(node: Node, names: string[], context: ClaimsContext): string {
    const text = node.value as string
    const shortcodes = findShortcodes(text)
    this.report(rangeOf(node), textProblem(text, names))
    for (const shortcode of shortcodes) this.#lint(shortcode, this.#rangeIn(node, shortcode), names)
    const opening = text.indexOf('{{', shortcodes.at(-1)?.to)
    if (opening !== -1) this.report(this.#rangeIn(node, { from: opening, to: text.length }), UNCLOSED)

    const value = fillIn(text, shortcodes, context) ?? null
    if (names.at(-2) === 'fixed_params' && shortcodes.some((each) => evaluate(each, context) === null)) {
      const lacksOrganization = text.includes('org') && !context.org
      this.report(rangeOf(node), nullParameter(names.at(-1)!, value, lacksOrganization))
    }
    return JSON.stringify(value)
  }

  /** `names` are those of the members that lead to the node. */
  fill(node: Node, names: string[]): string {
    const { type, children = [] } = node
    if (type === 'object') return `{${children.map((member) => this.fillMember(member, names)).join(',')}}`
    if (type === 'array') return `[${children.map((item) => this.fill(item, names)).join(',')}]`
    return type === 'string' && this.#context
      ? this.#fillString(node, names, this.#context)
      : sourceOf(this.#text, node)
  }

  fillMember({ children: [name, value] = [] }: Node, names: string[]): string {
    return `${JSON.stringify(name!.value)}:${this.fill(value!, [...names, name!.value as string])}`
  }
}

export function fillTemplate(template: string, { defaults, reserved, context }: TemplateRules): FilledTemplate {
  const text = template.replace(/^\ufeff/, ' ')
  const filler = new Filler(text, context)
  const { findings } = filler
  const fail = (range: Range, code: string, message: string) => {
    filler.report(range, error(code, message))
    return { findings }
  }
  if (text.length > MAX_TEMPLATE_LENGTH || isTooDeep(text)) {
    return fail(
      { from: 0, to: 0 },
      'input-too-large',
      `The template is over the limit of 100 kB or ${MAX_JSON_DEPTH} levels.`,
    )
  }
  const errors: ParseError[] = []
  const root = parseTree(text, errors, { disallowComments: true })
  const [first] = errors
  if (first)
    return fail(
      rangeOf(first),
      'json-invalid',
      JSON_ERRORS[printParseErrorCode(first.error)] ?? 'This is not valid JSON.',
    )
  if (root?.type !== 'object')
    return fail({ from: 0, to: text.length }, 'json-invalid', 'A template is a JSON object, in { and }.')

  const own = new Map<string, string>()
  for (const member of root.children ?? []) {
    const key = member.children![0]!
    const name = key.value as string
    if (reserved.includes(name)) {
      const rule =
        defaults[name] === undefined ? 'cannot be included in a template' : 'is set by Clerk and cannot be overridden'
      filler.report(rangeOf(key), warning('claim-reserved', `${name} ${rule}, so this line is left out.`))
      continue
    }
    if (own.has(name))
      filler.report(rangeOf(key), warning('claim-duplicate', `${name} is set twice. The last one counts.`))
    own.set(name, filler.fillMember(member, []))
  }
  if (findings.some(isError)) return { findings }

  const bytes = utf8([...own.values()].join(',')).length
  if (context && bytes > COOKIE_BUDGET) {
    const message = `The custom claims take ${bytes} bytes. A session cookie has room for about ${COOKIE_BUDGET}; past that, browsers drop it.`
    findings.push(warning('claims-too-large', message, 'Include single fields rather than whole metadata objects.'))
  }
  const added = Object.entries(defaults).filter(([name, value]) => value !== undefined && !own.has(name))
  const members = [...own.values(), ...added.map(([name, value]) => `${JSON.stringify(name)}:${JSON.stringify(value)}`)]
  return { payloadText: `{${members.join(',')}}`, findings }
}
