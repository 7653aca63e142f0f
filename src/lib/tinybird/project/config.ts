// tinybird.config.json and its like. It marks a Forward project, and says which files belong to it.
import { error, warning, type Finding } from '../../finding.ts'
import { parseObject } from '../../text/json.ts'
import { escapeRegExp } from '../../text/regexp.ts'
import { CONFIG_FILES, folderOf, isConfigFile, isInside, isScript, resolvePath } from '../datafile/paths.ts'
import { at, startOf } from '../datafile/source.ts'
import type { SdkReader } from '../sdk/reader.ts'
import type { Texts } from './texts.ts'

/** One entry of `include`: a file, a folder or a glob pattern. */
export interface Include {
  written: string
  /** From the top of the opened folder. */
  path: string
  /** Whether it names this file, or matches it as a pattern. */
  names(file: string): boolean
  /** Whether the file is in a folder that it names. */
  holds(file: string): boolean
}

export interface Config {
  path: string
  folder: string
  /** Empty if it lists nothing, or can't be read. */
  includes: Include[]
  findings: Finding[]
}

/** The first of these that is set counts. `schema` is the SDK's older form, and `folder` the CLI's. */
const OPTIONS = ['include', 'schema', 'folder']

/** `**` with its slash, `*`, `?` or a set such as `[a-z]`. */
const WILDCARD = /((?:\*\*\/)+|\*+|\?|\[[\w-]+\])/
const MAX_WILDCARDS = 6

function patternOf(wildcard: string): string {
  if (wildcard.endsWith('/')) return '(?:[^/]+/)*'
  if (wildcard === '*') return '[^/]*'
  if (wildcard === '?') return '[^/]'
  return wildcard.startsWith('*') ? '.*' : wildcard
}

function globOf(path: string): RegExp | undefined {
  const pieces = path.split(WILDCARD)
  // Each further wildcard multiplies the time that a failing match takes.
  if (pieces.length === 1 || pieces.length > 2 * MAX_WILDCARDS + 1) return undefined
  const source = pieces.map((piece, index) => (index % 2 === 0 ? escapeRegExp(piece) : patternOf(piece)))
  try {
    return new RegExp(`^${source.join('')}$`)
  } catch {
    // A set such as [z-a].
    return undefined
  }
}

function includeOf(folder: string, written: string): Include {
  const path = written.startsWith('/') ? `..${written}` : resolvePath(folder, written)
  const glob = globOf(path)
  const isNamed = (each: string) => each === path || glob?.test(each) === true
  function holds(file: string): boolean {
    const names = file.split('/')
    return isInside(path, file) || names.some((_, index) => index > 0 && isNamed(names.slice(0, index).join('/')))
  }
  return { written, path, names: isNamed, holds }
}

function listsInJson(path: string, text: string): string[][] | Finding {
  const config = parseObject(text.replace(/^\uFEFF+/, ''))
  const lists = config && OPTIONS.map((option) => [config[option] ?? []].flat())
  if (lists?.every((list) => list.every((each) => typeof each === 'string'))) return lists as string[][]
  const message = config ? `"include" in ${path} must be a list of paths.` : `${path} is not a JSON object.`
  return at(startOf(path), error('config-invalid', message, 'Until it is fixed, every file in its folder is read.'))
}

function listsInScript(path: string, sdk: SdkReader): string[][] | Finding {
  const result = sdk.pathsInConfig(path, OPTIONS)
  if ('lists' in result) return result.lists
  const message = `We can't tell what ${path} includes, because ${result.reason}.`
  const fix = 'Every file in its folder is read instead. To narrow that, write "include" as a list of strings.'
  return at(result.location, warning('config-invalid', message, fix))
}

/** One in JavaScript needs the parser. */
export function readConfig(path: string, texts: Texts, sdk?: SdkReader): Config {
  const folder = folderOf(path)
  const lists = isScript(path) ? listsInScript(path, sdk!) : listsInJson(path, texts.read(path) ?? '')
  if (!Array.isArray(lists)) return { path, folder, includes: [], findings: [lists] }
  const list = lists.find(({ length }) => length > 0) ?? []
  return { path, folder, includes: list.map((written) => includeOf(folder, written)), findings: [] }
}

/** The configs that count: one for a folder, and none below another. */
export function findConfigs(paths: string[]): string[] {
  const rankOf = (path: string) => CONFIG_FILES.findIndex((name) => path.endsWith(name))
  const byDepth = (a: string, b: string) => folderOf(a).length - folderOf(b).length || rankOf(a) - rankOf(b)
  const configs: string[] = []
  for (const path of paths.filter(isConfigFile).sort(byDepth)) {
    const isCovered = configs.some((other) => isInside(folderOf(other), resolvePath('', path)))
    if (!isCovered) configs.push(path)
  }
  return configs
}
