import { fileOf } from '../../../lib/tinybird/datafile/paths.ts'
import type { SdkDefinition } from '../../../lib/tinybird/project/definitions.ts'

const firstToCall = (pipes: SdkDefinition[]) => pipes.find(({ kind }) => kind === 'endpoint') ?? pipes[0]

/** The resources that are written in TypeScript, as the worker last read them. One file may hold many. */
export class SdkDefinitions {
  all = $state.raw<SdkDefinition[]>([])
  readonly pipes = $derived(this.all.filter(({ path }) => path.endsWith('.pipe')))

  find(path: string) {
    return this.all.find((definition) => definition.path === path)
  }

  pipesIn(file: string) {
    return this.pipes.filter(({ extent }) => extent.file === file)
  }

  pipeAt(file: string, offset: number) {
    return this.pipesIn(file).find(({ extent: { range } }) => range.from <= offset && offset <= range.to)
  }

  /** The definition that a path calls. A source file stands for its first endpoint, as it does in the worker. */
  calledBy(path: string) {
    return path === fileOf(path) ? firstToCall(this.pipesIn(path)) : this.find(path)
  }

  get first() {
    return firstToCall(this.pipes)
  }
}
