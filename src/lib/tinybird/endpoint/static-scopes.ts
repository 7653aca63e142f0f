import { cached } from '../../memo.ts'
import type { Resource } from '../datafile/types.ts'
import { warning, type Finding } from '../../finding.ts'
import { closest, show } from '../../text/wording.ts'
import { WIDE_SCOPE_TYPES, type Scope } from '../token/scopes.ts'

const WITH_RESOURCE = ['DATASOURCES:APPEND', 'DATASOURCES:DROP', 'DATASOURCES:READ', 'PIPES:DROP', 'PIPES:READ']
const TYPES = [...WIDE_SCOPE_TYPES, ...WITH_RESOURCE]
/** A filter may hold commas and spaces, so on one line only the start of another scope ends it. */
const SEPARATOR = /\n|[,; ]\s*(?=(?:PIPES?|(?:ORG_)?DATASOURCES?|WORKSPACE):[A-Z_]+\b|(?:ADMIN|TOKENS)\s*(?:,|$))/

/** Reads scopes such as `PIPES:READ:name` and `DATASOURCES:READ:name:filter`. */
export function readScopes(text: string): { scopes: Scope[]; findings: Finding[] } {
  const scopes: Scope[] = []
  const findings: Finding[] = []
  for (const line of text
    .split(SEPARATOR)
    .map((part) =>
      part
        .trim()
        .replace(/[,;]$/, '')
        .replace(/^"(.*)"$/, '$1'),
    )
    .filter(Boolean)) {
    const [, written = line, resource, filter] = /^([^:]+:[^:]+)(?::([^:]*)(?::(.*))?)?$/.exec(line) ?? []
    const type = written.trim().toUpperCase()
    if (!TYPES.includes(type)) {
      const meant = closest(type, TYPES)
      findings.push(
        warning('scope-type-unknown', `${show(written)} is not a type of scope.`, meant && `Write ${meant}.`),
      )
    } else if (WITH_RESOURCE.includes(type) && !resource?.trim()) {
      findings.push(warning('scope-invalid', `${type} needs a name.`, `Write ${type}:name.`))
    } else
      scopes.push({ type, resource: resource?.trim(), filter: (type.endsWith(':READ') && filter?.trim()) || undefined })
  }
  return { scopes, findings }
}

/** The scopes that the project's TOKEN lines give each static token, as text. */
export function declaredScopes(pipes: Iterable<Resource>, datasources: Iterable<Resource>): Map<string, string> {
  const byToken = new Map<string, string[]>()
  for (const [family, resources] of [
    ['PIPES', pipes],
    ['DATASOURCES', datasources],
  ] as const) {
    for (const { name: resource, tokens } of resources) {
      for (const { name, permission } of tokens) {
        cached(byToken, name, () => []).push(`${family}:${permission}:${resource}`)
      }
    }
  }
  return new Map([...byToken].map(([name, scopes]) => [name, scopes.join('\n')]))
}
