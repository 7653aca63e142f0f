import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import type { Finding, Location } from '../lib/finding.ts'
import {
  CONFIG_FILES,
  isDatafile,
  isIgnoredFolder,
  isScript,
  isSourceFile,
  mayBelong,
} from '../lib/tinybird/datafile/paths.ts'
import { openProject, type Folder } from '../lib/tinybird/lint/open-project.ts'
import type { LoadedProject } from '../lib/tinybird/project/loaded-project.ts'
import { cannotRead, readBytes } from './terminal.ts'
import { FLAG, LIST, UsageError } from './usage.ts'

export const PROJECT_OPTIONS = {
  env: LIST,
  secret: LIST,
  json: FLAG,
} as const

export const PROJECT_HELP = `  --env NAME=VALUE       A value for $NAME (repeatable)
  --secret NAME          A name that tb_secret() may use (repeatable)
  --json                 The whole result as JSON`

const USUAL_FOLDERS = /^(pipes|endpoints|materializations|copies|sinks)$/

export function assignments(flag: string, given: string[] = []): Record<string, string> {
  return Object.fromEntries(
    given.map((text) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? []
      if (!name) throw new UsageError(`--${flag} takes NAME=VALUE, not '${text}'.`)
      return [name, value!]
    }),
  )
}

export const pathIn = (root: string, path: string) => relative(root, path).split(sep).join('/')

const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile() === true

export function listFiles(folder: string, isWanted: (path: string) => boolean, isDeep = true): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name)
      if (entry.isDirectory()) return isDeep && !isIgnoredFolder(entry.name) ? listFiles(path, isWanted) : []
      return isWanted(path) && (entry.isFile() || isFile(path)) ? [path] : []
    })
  } catch (cause) {
    throw cause instanceof UsageError ? cause : cannotRead(folder, cause)
  }
}

interface Values {
  env?: string[]
  secret?: string[]
}

export const optionsOf = ({ env, secret }: Values) => ({ env: assignments('env', env), secrets: secret })

/** Source may import only what is in the folder, so a link that leads out of it is not followed. */
function readInFolder(root: string, path: string): Uint8Array | undefined {
  const file = join(root, path)
  const leadsOut = isSourceFile(path) && pathIn(realpathSync(root), realpathSync(file)).startsWith('../')
  return leadsOut ? undefined : readBytes(file)
}

function folderAt(root: string, isDeep = true): Folder {
  return {
    paths: listFiles(root, mayBelong, isDeep).map((path) => pathIn(root, path)),
    read: (path) => readInFolder(root, path),
    // An include may lie outside the folder, but it has to be a datafile.
    readMissing: (path) => (isDatafile(path) && isFile(join(root, path)) ? readBytes(join(root, path)) : undefined),
  }
}

/** The project in the folder that a command was given. */
export async function openFolder(root: string | undefined, values: Values): Promise<LoadedProject> {
  if (!root) throw new UsageError("Name the project's folder.")
  if (isScript(root) && isFile(root)) throw new UsageError("Name the project's folder, not one of its source files.")
  const loaded = await openProject(folderAt(root), optionsOf(values))
  if (loaded.refusal) throw new UsageError(loaded.refusal)
  if (loaded.fileCount > 0) return loaded
  throw new UsageError(`${root} holds no .pipe, .datasource, .incl or .connection file, and no SDK definition.`)
}

const hasAny = (folder: string, names: string[]) => names.some((name) => existsSync(join(folder, name)))

/** From the folder of a file up to the top of its repository. */
function foldersAbove(file: string): string[] {
  const folder = dirname(resolve(file))
  const isTop = folder === dirname(folder) || hasAny(folder, ['.git'])
  return isTop ? [folder] : [folder, ...foldersAbove(folder)]
}

/** The nearest folder above a file that looks like the top of a project. */
function projectRootOf(file: string): string | undefined {
  const own = dirname(resolve(file))
  const nearest = isScript(file) ? [] : [own, dirname(own), dirname(dirname(own))]
  const marked =
    nearest.find((folder) => hasAny(folder, ['datasources', '.tinyb', ...CONFIG_FILES])) ??
    foldersAbove(file).find((folder) => hasAny(folder, CONFIG_FILES))
  if (marked) return marked
  if (isScript(file)) return own
  return USUAL_FOLDERS.test(basename(own)) ? dirname(own) : undefined
}

/** The project around one file, which is read even if the config leaves it out. `path` is the file's, from `root`. */
export async function openAround(file: string, values: Values & { project?: string }) {
  const isEmpty = readBytes(file).length === 0
  const found = values.project ?? projectRootOf(file)
  const root = found ?? dirname(file)
  const path = pathIn(root, file)
  const folder = folderAt(root, found !== undefined)
  const scratchPath = isEmpty || isScript(file) ? undefined : path
  const options = { ...optionsOf(values), namedPath: path, scratchPath }
  const loaded = await openProject({ ...folder, paths: [...new Set([path, ...folder.paths])] }, options)
  return { root, path, loaded }
}

/** With a path that works from the current folder, so that terminals and editors can follow it. */
export const fromHere = (root: string, location: Location): Location => ({
  ...location,
  file: relative('', join(root, location.file)),
})

export const placed = (root: string, finding: Finding): Finding => ({
  ...finding,
  location: finding.location && fromHere(root, finding.location),
})
