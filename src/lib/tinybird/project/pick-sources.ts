import { readFile, type ProjectFiles } from './files.ts'
import { refusalOf, selectFiles } from './select-files.ts'
import { Texts } from './texts.ts'

export interface PickedSources {
  files: Record<string, string>
  /** About files that were left out or read with doubt. */
  notes: string[]
  /** Set where the project has nothing that can be read, and a finding says why. */
  refusal?: string
}

/** Each round follows the imports one step further. */
const MAX_ROUNDS = 30

/**
 * Of a repository's source files, reads those that its project needs.
 * A browser can't read a file at once, so it selects with what it has, reads what that asked for, and selects again.
 */
export async function pickSources(files: ProjectFiles, sources: Record<string, Blob>): Promise<PickedSources> {
  const known = new Map(Object.entries(files).map(([path, each]) => [path, typeof each === 'string' ? each : '']))
  const notes = new Map<string, string | undefined>()
  const paths = [...known.keys(), ...Object.keys(sources)]
  async function fetchText(path: string) {
    const { content = '', note } = await readFile(path, sources[path]!)
    known.set(path, content as string)
    notes.set(path, note)
  }
  async function select() {
    const unread: string[] = []
    function read(path: string) {
      if (!known.has(path)) unread.push(path)
      return known.get(path) ?? ''
    }
    const texts = new Texts({ paths, read })
    const selection = selectFiles(texts, {}) ?? selectFiles(texts, {}, await readerFor(texts))!
    await Promise.all(unread.map(fetchText))
    return { ...selection, isComplete: unread.length === 0 }
  }

  let selection = await select()
  for (let round = 1; round < MAX_ROUNDS && !selection.isComplete; round++) selection = await select()

  // An edit may start to use an import that no definition needs yet.
  await Promise.all(selection.related.filter((path) => !known.has(path)).map(fetchText))
  const needed = [...selection.sources, ...selection.related]
  const picked = [...new Set(needed)].filter((path) => Object.hasOwn(sources, path))
  return {
    files: Object.fromEntries(picked.map((path) => [path, known.get(path)!])),
    notes: picked.flatMap((path) => notes.get(path) ?? []),
    refusal: refusalOf(selection),
  }
}

async function readerFor(texts: Texts) {
  const { SdkReader } = await import('../sdk/reader.ts')
  return new SdkReader(texts)
}
