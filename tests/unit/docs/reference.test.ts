import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { tokenscope } from '../../support/cli.js'
import { blocksOf, pagesIn, proseOf } from '../../support/docs.js'

const captured = (text, pattern) => [...text.matchAll(pattern)].map(([, part]) => part)
const helpBlocks = blocksOf('docs/reference/cli.md').filter(({ info }) => info.startsWith('help'))
const documentedHelp = helpBlocks.map(({ text }) => text).join('\n')

test.each(helpBlocks)('cli.md has the current $info', ({ info, text }) => {
  const command = info.split(' ').slice(1)
  expect(text).toBe(tokenscope([...command, '--help']).stdout)
})

test('the help names every command, and exactly the flags that the source reads', () => {
  const files = readdirSync('src/cli', { recursive: true }).filter((path) => path.endsWith('.ts'))
  const source = files.map((path) => readFileSync(join('src/cli', path), 'utf8')).join('\n')
  const flags = new Set(captured(source, /([a-z-]+)'?: (?:TEXT|LIST|FLAG)\b/g))
  expect(flags.size).toBeGreaterThan(30)
  expect(new Set(captured(documentedHelp, /^ {2}--([a-z-]+)/gm))).toEqual(flags)

  const commands = captured(readFileSync('src/cli/main.ts', 'utf8'), /\['(\w+)', async/g)
  expect(helpBlocks.map(({ info }) => info).sort()).toEqual(['help', ...commands.map((name) => `help ${name}`)].sort())
})

test("the library's example prints what its comments say", () => {
  const [{ text }] = blocksOf('docs/reference/library.md')
  const printed = execFileSync(process.execPath, ['--input-type=module'], { input: text, encoding: 'utf8' })
  expect(printed.trim().split('\n')).toEqual(captured(text, /\) \/\/ (.*)/g))
})

/** As GitHub makes one from a heading. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d _-]/gu, '')
    .replaceAll(' ', '-')

function isBroken(page, link) {
  const [path, anchor] = link.split('#')
  const target = path ? join(dirname(page), path) : page
  if (!existsSync(target)) return true
  if (!anchor) return false
  const headings = captured(proseOf(target), /^#+ (.*)/gm)
  return !headings.map(anchorOf).includes(anchor)
}

test('every link between the pages leads somewhere', () => {
  const pages = ['README.md', 'SECURITY.md', ...pagesIn('docs')]
  const links = pages.flatMap((page) =>
    captured(proseOf(page), /\]\((?!https?:)([^)\s]+)\)/g).map((link) => [page, link]),
  )
  expect(links.length).toBeGreaterThan(50)
  expect(links.filter(([page, link]) => isBroken(page, link))).toEqual([])
})
