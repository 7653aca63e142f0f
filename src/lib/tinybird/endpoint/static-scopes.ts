import { cached } from '../../memo.ts'
import type { Resource } from '../datafile/types.ts'
import { warning, type Finding } from '../../finding.ts'
import { either, sequence } from '../../text/regexp.ts'
import { closest, show } from '../../text/wording.ts'
import { WIDE_SCOPE_TYPES, type Scope } from '../token/scopes.ts'

const WITH_RESOURCE = ['DATASOURCES:APPEND', 'DATASOURCES:DROP', 'DATASOURCES:READ', 'PIPES:DROP', 'PIPES:READ']
const TYPES = [...WIDE_SCOPE_TYPES, ...WITH_RESOURCE]
/** `PIPES:READ`, or a misspelling such as `PIPE:READ`. */
const TYPE_START = /(?:PIPES?|(?:ORG_)?DATASOURCES?|WORKSPACE):[A-Z_]+\b/
const ONE_WORD_SCOPE = /(?:ADMIN|TOKENS)\s*(?:,|$)/
/** A filter may hold commas and spaces, so on one line only the start of another scope ends it. */
const SEPARATOR = sequence([/\n|[,; ]\s*/, `(?=${either(TYPE_START, ONE_WORD_SCOPE)})`])
/** The groups are the type, the resource and the filter. */
const SCOPE = /^([^:]+:[^:]+)(?::([^:]*)(?::(.*))?)?$/

function withoutPunctuation(part: string): string {
  const item = part.trim().replace(/[,;]$/, '')
  return item.replace(/^"(.*)"$/, '$1')
}

function readScope(text: string): Scope | Finding {
  const [, written = text, resource, filter] = SCOPE.exec(text) ?? []
  const type = written.trim().toUpperCase()
  if (!TYPES.includes(type)) {
    const meant = closest(type, TYPES)
    return warning('scope-type-unknown', `${show(written)} is not a type of scope.`, meant && `Write ${meant}.`)
  }
  if (WITH_RESOURCE.includes(type) && !resource?.trim()) {
    return warning('scope-invalid', `${type} needs a name.`, `Write ${type}:name.`)
  }
  const rowFilter = type.endsWith(':READ') ? filter?.trim() : undefined
  return { type, resource: resource?.trim(), filter: rowFilter || undefined }
}

/** Reads scopes such as `PIPES:READ:name` and `DATASOURCES:READ:name:filter`. */
export function readScopes(text: string): { scopes: Scope[]; findings: Finding[] } {
  const read = text.split(SEPARATOR).map(withoutPunctuation).filter(Boolean).map(readScope)
  return { scopes: read.filter((each) => 'type' in each), findings: read.filter((each) => 'code' in each) }
}

/** The scopes that the project's TOKEN lines give each static token, as text. */
export function declaredScopes(pipes: Iterable<Resource>, datasources: Iterable<Resource>): Map<string, string> {
  const byToken = new Map<string, string[]>()
  function add(family: string, { name: resource, tokens }: Resource) {
    for (const { name, permission } of tokens)
      cached(byToken, name, () => []).push(`${family}:${permission}:${resource}`)
  }
  for (const pipe of pipes) add('PIPES', pipe)
  for (const datasource of datasources) add('DATASOURCES', datasource)
  return new Map([...byToken].map(([name, scopes]) => [name, scopes.join('\n')]))
}
