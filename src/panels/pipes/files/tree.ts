import { folderOf } from './names.ts'

export interface TreeRow {
  path: string
  name: string
  depth: number
  isFolder: boolean
}

/** Sorted paths as the rows of a tree, without what closed folders hide. */
export function treeRows(paths: string[], isOpen: (folder: string) => boolean): TreeRow[] {
  const rows: TreeRow[] = []
  const listed = new Set<string>()
  let closed: string | undefined
  for (const file of paths) {
    if (closed && file.startsWith(closed)) continue
    const names = file.split('/')
    let path = ''
    for (const [depth, name] of names.entries()) {
      const isFolder = depth < names.length - 1
      path += isFolder ? `${name}/` : name
      if (!listed.has(path)) rows.push({ path, name, depth, isFolder })
      listed.add(path)
      if (!isFolder || isOpen(path)) continue
      closed = path
      break
    }
  }
  return rows
}

/** By folder, `.pipe` or `.datasource` where every file in it ends in that, so that the tree can leave it out. */
export function sharedExtensionsOf(paths: string[]): Map<string, string> {
  const shared = new Map<string, string>()
  for (const path of paths) {
    const folder = folderOf(path)
    const [extension = ''] = /\.(pipe|datasource)$/.exec(path) ?? []
    const isShared = folder !== '' && (shared.get(folder) ?? extension) === extension
    shared.set(folder, isShared ? extension : '')
  }
  return shared
}

/** The last word or two: `_cutoff` or `_MV_0`. */
const ENDING = /_.{1,9}$|$/

/** A long name is cut in its middle, since names in one folder often differ only at the end. */
export function splitName(name: string, extension = ''): [start: string, end: string] {
  const shown = name.slice(0, name.length - extension.length)
  const cut = shown.search(ENDING)
  return [shown.slice(0, cut), shown.slice(cut)]
}

/** The folders that hold a path, outermost first. */
export const foldersAbove = (path: string) =>
  [...path.matchAll(/\/(?=.)/g)].map(({ index }) => path.slice(0, index + 1))
