import { existsSync, readdirSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import type { Finding, Location } from '../lib/finding.ts'
import { decodeFile } from '../lib/text/file.ts'
import { DECLARATIONS_FILE, isDatafile, isIgnoredFolder } from '../lib/tinybird/datafile/paths.ts'
import { lintNode } from '../lib/tinybird/lint/index.ts'
import { LoadedProject } from '../lib/tinybird/project/loaded-project.ts'
import { isOfSdk, mayBeOfSdk, SDK_DEFINITION, SDK_FIX, SDK_PROJECT } from '../lib/tinybird/project/sdk.ts'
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
      return isWanted(path) && isFile(path) ? [path] : []
    })
  } catch (cause) {
    throw cause instanceof UsageError ? cause : cannotRead(folder, cause)
  }
}

const isSdkFile = (path: string) => isOfSdk(path, decodeFile(readBytes(path)).text)

export function refuseSdkFile(path: string) {
  if (mayBeOfSdk(basename(path)) && isFile(path) && isSdkFile(path))
    throw new UsageError(`${SDK_DEFINITION} ${SDK_FIX}`)
}

/** A project of the TypeScript SDK has none, and is told how to get them. */
export function listDatafiles(folder: string, isDeep = true): string[] {
  refuseSdkFile(folder)
  const paths = listFiles(folder, isDatafile, isDeep)
  if (paths.length === 0 && listFiles(folder, (path) => mayBeOfSdk(pathIn(folder, path)), isDeep).some(isSdkFile))
    throw new UsageError(`${SDK_PROJECT} ${SDK_FIX}`)
  return paths
}

/** The folder that a command was given, and its datafiles. */
export function projectAt(root: string | undefined): { root: string; paths: string[] } {
  if (!root) throw new UsageError("Name the project's folder.")
  const paths = listDatafiles(root)
  if (paths.length === 0) throw new UsageError(`${root} holds no .pipe, .datasource, .incl or .connection file.`)
  return { root, paths }
}

/** The nearest folder above a pipe that looks like the top of a project. */
export function projectRootOf(file: string): string | undefined {
  const own = dirname(resolve(file))
  const folders = [own, dirname(own), dirname(dirname(own))]
  const marked = folders.find((folder) => ['datasources', '.tinyb'].some((mark) => existsSync(join(folder, mark))))
  return marked ?? (USUAL_FOLDERS.test(basename(own)) ? dirname(own) : undefined)
}

export function readProject(
  root: string,
  paths: string[],
  { env, secret }: { env?: string[]; secret?: string[] },
  scratchPath?: string,
): LoadedProject {
  const declarations = [join(root, DECLARATIONS_FILE)].filter(isFile)
  const files = Object.fromEntries([...paths, ...declarations].map((path) => [pathIn(root, path), readBytes(path)]))
  // An include may lie outside the folder, but it has to be a datafile.
  const readMissing = (path: string) =>
    isDatafile(path) && isFile(join(root, path)) ? readBytes(join(root, path)) : undefined
  return new LoadedProject(files, {
    env: assignments('env', env),
    secrets: secret,
    scratchPath,
    readMissing,
    lint: lintNode,
  })
}

/** The project in the folder that a command was given. */
export async function openFolder(given: string | undefined, values: { env?: string[]; secret?: string[] }) {
  const { root, paths } = projectAt(given)
  return readProject(root, paths, values)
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
