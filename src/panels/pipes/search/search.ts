import { isFixture, isTestFile } from '../../../lib/tinybird/datafile/paths.ts'
import type { Content } from '../project/changes.ts'
import { findByName } from './by-name.ts'
import { findText, type Hit } from './by-text.ts'

export interface SearchResult {
  path: string
  /** None for a file that matches by its name. */
  hits: Hit[]
}

/** Files whose path holds the query come first, then lines that hold it, then paths that hold its letters in order. */
export function search(
  paths: string[],
  contentOf: (path: string) => Content | undefined,
  query: string,
  limit: number,
) {
  const asResult = (path: string): SearchResult => ({ path, hits: [] })
  const byName = findByName(paths, query)
  const isExact = (path: string) => path.toLowerCase().includes(query.toLowerCase())
  const isSecondary = (path: string) => Number(isFixture(path) || isTestFile(path))
  // Tests and fixtures are named after a pipe or a data source, which is more likely what is wanted.
  const exact = byName.filter(isExact).sort((a, b) => isSecondary(a) - isSecondary(b))
  const named = exact.length > 0 ? exact : byName
  const names = named.slice(0, limit).map(asResult)
  const { files, isCut } = findText(paths, contentOf, query, limit)
  const results = exact.length > 0 ? [...names, ...files] : [...files, ...names]
  return { results, isCut: isCut || named.length > limit }
}
