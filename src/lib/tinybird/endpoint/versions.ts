import type { Resources } from '../project/resources.ts'
import { lexWithoutComments, quoteName, valueOf } from '../sql/lex.ts'
import type { Reference } from '../sql/references.ts'
import type { Identity } from './authorize.ts'
import type { Edit } from './edits.ts'

/** Where SQL says `name__v2` other than after FROM, JOIN or IN: before a column, and in `joinGet('name__v2', …)`. */
export function versionEdits(resources: Resources, sql: string, references: Reference[]): Edit[] {
  if (!sql.includes('__v')) return []
  // A table that is read without an alias keeps the written name as one.
  const aliases = new Set(references.map(({ name, source }) => source && (source.alias ?? name)))
  const tokens = lexWithoutComments(sql)
  return tokens.flatMap((token, i) => {
    if (!token.text.includes('__v')) return []
    const isString = token.type === 'string'
    const written = isString ? token.text.slice(1, -1) : valueOf(token)
    const name = resources.table(written)?.name ?? written
    if (name === written) return []
    if (isString) {
      const isLookedUp = /^joinGet/.test(tokens[i - 2]?.text ?? '')
      return isLookedUp ? { ...token, insert: token.text.replace(written, () => name) } : []
    }
    const isQualifier = tokens[i + 1]?.text === '.' && tokens[i - 1]?.text !== '.'
    return isQualifier && !aliases.has(written) ? { ...token, insert: quoteName(name) } : []
  })
}

/** The caller, with each scope on `name__v2` as one on `name`. */
export function withProjectNames(resources: Resources, identity: Identity): Identity {
  const scopes = identity.scopes?.map((scope) =>
    scope.resource ? { ...scope, resource: resources.nameOf(scope.resource) } : scope,
  )
  return { ...identity, scopes }
}
