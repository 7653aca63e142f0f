/* Reads a folder as it was in a git revision. It changes nothing, and runs no hook or filter. */
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { basename, join, posix } from 'node:path'
import { warning, type Finding } from '../lib/finding.ts'
import { isConfigFile, isDatafile, isIgnoredFolder, mayBelong } from '../lib/tinybird/datafile/paths.ts'
import { at, startOf } from '../lib/tinybird/datafile/source.ts'
import { openProject, type Folder } from '../lib/tinybird/lint/open-project.ts'
import { listFiles, optionsOf, pathIn } from './project.ts'
import { UsageError } from './usage.ts'

const MAX_OUTPUT_BYTES = 500_000_000

/** `git cat-file --batch` starts each answer with a line like `4b825dc blob 120`, or `symlink 9` for a bad link. */
const ANSWER_HEADER = /^(?:[\da-f]+ )?(\w+) (\d+)$/

function git(folder: string, args: string[], input = '') {
  // A partial clone would otherwise fetch what it lacks.
  const env = { ...process.env, GIT_NO_LAZY_FETCH: '1', LC_ALL: 'C' }
  const result = spawnSync('git', ['-C', folder, ...args], { env, input, maxBuffer: MAX_OUTPUT_BYTES })
  const { code } = (result.error ?? {}) as NodeJS.ErrnoException
  if (code === 'ENOENT') throw new UsageError("--since needs git, which isn't installed.")
  if (code === 'ENOBUFS') throw new UsageError("That revision's files are over 500 MB, the limit.")
  return { isOk: result.status === 0, output: result.stdout, problem: result.stderr.toString().trim() }
}

function gitText(folder: string, ...args: string[]): string {
  const { isOk, output, problem } = git(folder, args)
  if (isOk) return output.toString().replace(/\n$/, '')
  if (problem.includes('not a git repository')) {
    throw new UsageError(`--since needs a git repository, and ${folder} isn't in one.`)
  }
  throw new UsageError(`git can't read ${folder}: ${problem}`)
}

function commitOf(folder: string, revision: string): string {
  const found = git(folder, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`])
  if (found.isOk) return found.output.toString().trim()
  const unknown = `git doesn't know the revision '${revision}'.`
  if (gitText(folder, 'rev-parse', '--is-shallow-repository') !== 'true') {
    throw new UsageError(`${unknown} Check its name, or run git fetch.`)
  }
  const fix = 'Run git fetch --unshallow, or give actions/checkout `fetch-depth: 0`.'
  throw new UsageError(`${unknown} This is a shallow clone, so it may not have been fetched. ${fix}`)
}

/** One result for each name, as in `COMMIT:path`. It's undefined where that is no file. */
function readObjects(folder: string, names: string[]): (Uint8Array | undefined)[] {
  const input = names.map((name) => `${name}\n`).join('')
  const { isOk, output, problem } = git(folder, ['cat-file', '--batch', '--follow-symlinks'], input)
  if (!isOk) throw new UsageError(`git can't read that revision's files: ${problem}`)
  let offset = 0
  return names.map(() => {
    const start = output.indexOf('\n', offset) + 1
    const [, type, size] = ANSWER_HEADER.exec(output.toString('utf8', offset, start - 1)) ?? []
    offset = size === undefined ? start : start + Number(size) + 1
    return type === 'blob' ? output.subarray(start, start + Number(size)) : undefined
  })
}

/** The same files as on disk would be looked at. A line break would end a name in git's batch input. */
function isWanted(path: string): boolean {
  const folders = path.split('/').slice(0, -1)
  return mayBelong(path) && !folders.some(isIgnoredFolder) && !path.includes('\n')
}

function folderAt(root: string, revision: string): Folder {
  const prefix = gitText(root, 'rev-parse', '--show-prefix')
  const commit = commitOf(root, revision)
  const paths = gitText(root, 'ls-tree', '-r', '-z', '--name-only', commit).split('\0').filter(isWanted)
  const readAll = (some: string[]) =>
    readObjects(
      root,
      some.map((path) => `${commit}:${posix.join(prefix, path)}`),
    )
  const contents = readAll(paths)
  const byPath = new Map(paths.map((path, i) => [path, contents[i]]))

  return {
    paths,
    read(path) {
      const content = byPath.get(path)
      if (content) return content
      throw new UsageError(`git can't read ${path} in ${revision}. It's a broken link, or a partial clone left it out.`)
    },
    // An include may lie outside the folder, but it has to be a datafile of the repository.
    readMissing(path) {
      const isInRepository = !posix.join(prefix, path).startsWith('../')
      return isDatafile(path) && isInRepository ? readAll([path])[0] : undefined
    },
  }
}

/** A project that was moved here isn't new. The sign is a file that is gone from its place, and whose name is here. */
function movedProject(root: string, revision: string): Finding | undefined {
  const files = listFiles(root, (path) => isDatafile(path) || isConfigFile(path))
  const byName = new Map(files.map((path) => [basename(path), pathIn(root, path)]))
  const top = gitText(root, 'rev-parse', '--show-toplevel')
  const paths = gitText(root, 'ls-tree', '-r', '-z', '--name-only', '--full-tree', commitOf(root, revision))
  const old = paths.split('\0').find((path) => byName.has(basename(path)) && !existsSync(join(top, path)))
  if (!old) return undefined
  const message = `It seems to have moved here: ${revision} has ${old}. Check a folder that holds both places.`
  return at(startOf(byName.get(basename(old))!), warning('deploy-unknown', message))
}

/** The project that the folder held in a revision, which is an empty one if the folder is newer. */
export async function openRevision(root: string, name: string, values: Parameters<typeof optionsOf>[0]) {
  const loaded = await openProject(folderAt(root, name), optionsOf(values))
  if (loaded.refusal) throw new UsageError(`In ${name}: ${loaded.refusal}`)
  const moved = loaded.fileCount === 0 ? movedProject(root, name) : undefined
  const isEmpty = loaded.fileCount === 0 && !moved
  return { name, before: loaded.resources, unreadPart: loaded.unreadPart ?? moved, isEmpty }
}
