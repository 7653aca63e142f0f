import { isTestFile, stemOf } from '../../../lib/tinybird/datafile/paths.ts'
import type { TestCase } from '../../../lib/tinybird/run/test-files.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'

export const testFileOf = ({ paths, pipe }: OpenProject) =>
  paths.find((path) => isTestFile(path) && stemOf(path) === stemOf(pipe))

/** The tests of the pipe that is called, as far as they can be read. */
export async function testCasesOf(project: OpenProject): Promise<TestCase[]> {
  const path = testFileOf(project)
  const text = path && project.contentOf(path)
  if (!path || typeof text !== 'string') return []
  const tests = await project.worker.call((api) => api.readTests(path, text))
  return tests.filter(({ problem }) => !problem)
}
