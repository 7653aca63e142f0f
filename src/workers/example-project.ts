import type { ProjectFiles } from '../lib/tinybird/project/files.ts'
import { isFixture } from '../lib/tinybird/datafile/paths.ts'

const FOLDER = '../example-project/'
const texts = import.meta.glob<string>('../example-project/**/*', { query: '?raw', import: 'default', eager: true })

export const EXAMPLE_PROJECT: ProjectFiles = Object.fromEntries(
  Object.entries(texts).map(([path, text]) => [
    path.slice(FOLDER.length),
    isFixture(path) ? new Blob([text]) : text.replaceAll('\r\n', '\n'),
  ]),
)
