import { isIgnoredFolder } from '../../../lib/tinybird/datafile/paths.ts'

type PathAndFile = [path: string, file: File]

async function filesUnder(entry: FileSystemEntry): Promise<PathAndFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))
    return [[entry.fullPath.slice(1), file]]
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const found: PathAndFile[][] = []
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))
    if (batch.length === 0) return found.flat()
    found.push(...(await Promise.all(batch.filter((child) => !isIgnoredFolder(child.name)).map(filesUnder))))
  }
}

export const withPaths = (files: File[]) =>
  files.map((file): PathAndFile => [file.webkitRelativePath || file.name, file])

/** Must be called during the drop, while the browser still allows reading its folders. */
export async function droppedFiles(files: File[], { items }: DataTransfer): Promise<PathAndFile[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? [])
  return entries.length > 0 ? (await Promise.all(entries.map(filesUnder))).flat() : withPaths(files)
}
