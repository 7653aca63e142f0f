import { memo } from '../../memo.ts'
import type { Pipe, PipeNode } from '../datafile/types.ts'
import type { LoadedProject } from '../project/loaded-project.ts'
import { parametersOf } from '../project/parameters.ts'
import { MISSPELLED_CONSTANTS } from '../template/names.ts'
import type { Credentials, Identity } from './authorize.ts'
import { traceCall, type Call, type Renderer } from './call.ts'
import { renderNode, type Params, type Rendering } from './chain.ts'

export interface CallRequest extends Credentials {
  /** The path of the pipe that is called. */
  pipe: string
  params: Params
  mode: 'request' | 'placeholder'
}

type Identify = (credentials: Credentials) => Promise<Identity>

/** Calls a project's pipes. A node is rendered again only when its file, or a parameter that it reads, has changed. */
export class PipeCaller {
  readonly loaded: LoadedProject
  readonly #identify: Identify
  readonly #renderings = new WeakMap<PipeNode, { inputs: string; rendering: Rendering }>()
  readonly #identity = memo<Promise<Identity>>()

  /** `identify` comes from outside, since it knows other vendors' tokens too. */
  constructor(loaded: LoadedProject, identify: Identify) {
    this.loaded = loaded
    this.#identify = identify
  }

  protected renderer(mode: CallRequest['mode']): Renderer {
    return (params: Params) => (node) => {
      // To a template, `true`, `false` and `null` are parameters too.
      const names = [...parametersOf(node).map(({ name }) => name), ...MISSPELLED_CONSTANTS]
      const sent = names.filter((name) => Object.hasOwn(params, name)).map((name) => [name, params[name]])
      const inputs = JSON.stringify([mode, sent])
      const known = this.#renderings.get(node)
      if (known?.inputs === inputs) return known.rendering
      const rendering = renderNode(node, params, { mode, secrets: this.loaded.resources.secrets })
      this.#renderings.set(node, { inputs, rendering })
      return rendering
    }
  }

  identity(credentials: Credentials): Promise<Identity> {
    const { token, scopes, keys, secretEncoding, now } = credentials
    return this.#identity([token, scopes, keys, secretEncoding, now?.getTime()], () => this.#identify(credentials))
  }

  async call(request: CallRequest): Promise<(Call & { pipe: Pipe }) | undefined> {
    const { params, mode } = request
    const identity = await this.identity(request)
    const pipe = this.loaded.pipeAt(request.pipe)
    return pipe && { pipe, ...traceCall(this.loaded.resources, pipe, identity, params, this.renderer(mode)) }
  }
}
