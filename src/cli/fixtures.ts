import { realpathSync, statSync } from 'node:fs'
import { relative, sep } from 'node:path'
import { isFixture, MAX_FIXTURE_BYTES, unreadableFixtureName } from '../lib/tinybird/datafile/paths.ts'
import type { Resources } from '../lib/tinybird/project/resources.ts'
import { tableOfFixture, type RowFile } from '../lib/tinybird/run/steps.ts'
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

/** Also names each fixture in a format that isn't read, if its data source has no other, so that loading says so. */
export function readFixtures(root: string, resources: Resources): RowFile[] {
  const fixtures = readInside(root, isFixture, MAX_FIXTURE_BYTES).map(({ file, bytes, version }) => ({
    file,
    id: version,
    content: new Blob([bytes as Uint8Array<ArrayBuffer>]),
  }))
  const filled = new Set(fixtures.map(({ file }) => tableOfFixture(resources, file)))
  function isMissed(file: string): boolean {
    if (!unreadableFixtureName(file)) return false
    const table = tableOfFixture(resources, file)
    return resources.datasources.has(table) && !filled.has(table)
  }
  const missed = listFiles(root, (path) => isMissed(pathIn(root, path)))
  return [...fixtures, ...missed.map((path) => ({ file: pathIn(root, path), id: '', content: new Blob() }))]
}
