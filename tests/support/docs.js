import { readdirSync, readFileSync } from 'node:fs'

/** The Markdown pages below a folder, as paths from the repository's root. */
export const pagesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`)

const FENCED = /^```(.*)\n([^]*?)^```$/gm

/** A page's code blocks. `info` is what follows the opening fence. */
export function blocksOf(page) {
  const matches = [...readFileSync(page, 'utf8').matchAll(FENCED)]
  return matches.map(([, info, text]) => ({ info, text }))
}

export const proseOf = (page) => readFileSync(page, 'utf8').replace(FENCED, '')
