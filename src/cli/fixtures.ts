import { realpathSync, statSync } from 'node:fs'
import { relative, sep } from 'node:path'
import { isFixture, MAX_FIXTURE_BYTES } from '../lib/tinybird/datafile/paths.ts'
import type { RowFile } from '../lib/tinybird/run/steps.ts'
import { listFiles, pathIn } from './project.ts'
import { readBytes } from './terminal.ts'
import { UsageError } from './usage.ts'

/** Results show what these files hold, so a link must not lead to any other file of the machine. */
export function readInside(root: string, isWanted: (path: string) => boolean, maxBytes: number) {
  return listFiles(root, (path) => isWanted(pathIn(root, path))).map((path) => {
    if (relative(realpathSync(root), realpathSync(path)).split(sep)[0] === '..')
      throw new UsageError(`${path} is a link to a file outside the project. Put a copy in its place.`)
    const { size, mtimeMs } = statSync(path)
    if (size > maxBytes) throw new UsageError(`${path} is over ${maxBytes / 1e6} MB, the limit.`)
    return { file: pathIn(root, path), bytes: readBytes(path), version: `${size} bytes at ${mtimeMs}` }
  })
}

export const readFixtures = (root: string): RowFile[] =>
  readInside(root, isFixture, MAX_FIXTURE_BYTES).map(({ file, bytes, version }) => ({
    file,
    id: version,
    content: new Blob([bytes as Uint8Array<ArrayBuffer>]),
  }))
