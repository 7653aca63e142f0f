import { go } from 'fuzzysort'
import { nameOf } from '../files/names.ts'

/** Paths that hold the letters in order. Those whose file name holds them come first. */
export function findByName(paths: string[], query: string): string[] {
  const options = { limit: 0, threshold: 0 }
  const inName = go(query, paths, { ...options, key: nameOf }).map(({ obj }) => obj)
  const inPath = go(query, paths, options).map(({ target }) => target)
  return [...new Set([...inName, ...inPath])]
}
