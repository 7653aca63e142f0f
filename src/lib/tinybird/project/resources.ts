import { withoutVersion } from '../datafile/paths.ts'
import type { Datasource, Pipe, Project, Resource } from '../datafile/types.ts'
import { ByName, deployedName } from './by-name.ts'
import { forwardOf, type Forward } from './forward.ts'
import { quarantinedName, quarantineOf } from './quarantine.ts'

export interface NodeAddress {
  pipe: Pipe
  index: number
}

/** What a name in a node's SQL stands for. */
export type Target = ({ kind: 'node' } & NodeAddress) | { kind: 'datasource'; datasource: Datasource }

/** The data source that a materialized pipe with ENGINE lines makes for itself. It has the pipe's version. */
export interface ViewTarget extends Datasource {
  view: Pipe
}

function targetMadeBy(view: Pipe): ViewTarget[] {
  const { type, target, path, location, settings } = view
  if (type !== 'materialized' || !target || !settings.some(({ name }) => name.startsWith('ENGINE'))) return []
  const isVersioned = deployedName({ ...view, name: withoutVersion(target) }) === target
  return [
    { name: isVersioned ? withoutVersion(target) : target, path, location, settings, tokens: [], columns: [], view },
  ]
}

export const isEndpoint = ({ type }: Pipe) => type === undefined || type === 'endpoint'

export const outputOf = (pipe: Pipe): NodeAddress => ({ pipe, index: pipe.outputIndex })

/** Looks resources up by name, with or without `__v2`. */
export class Resources {
  readonly pipes: ByName<Pipe>
  readonly datasources: ByName<Datasource>
  readonly secrets: string[]
  readonly config?: string
  declarations: Project['declarations']
  readonly #connections: Resource[]
  #viewTargets?: ByName<ViewTarget>
  #edition?: { forward?: Forward }

  constructor({ pipes, datasources, connections, secrets, config, declarations }: Omit<Project, 'findings'>) {
    this.pipes = new ByName(pipes)
    this.datasources = new ByName(datasources)
    this.#connections = connections
    this.secrets = secrets
    this.config = config
    this.declarations = declarations
    this.#addQuarantines()
  }

  /** A quarantine table counts as a data source once a pipe reads it. */
  #addQuarantines() {
    for (const table of this.datasources.values()) if (table.quarantineOf) this.datasources.delete(table.name)
    for (const { nodes } of this.pipes.values()) {
      for (const { name } of nodes.flatMap(({ reads }) => reads)) {
        const source = this.datasources.get(quarantinedName(name) ?? '')
        const isNew = source && !source.quarantineOf && !this.datasources.has(name) && !this.pipes.has(name)
        if (isNew) this.datasources.set(name, quarantineOf(source, name))
      }
    }
  }

  /** Takes files that were read again. */
  replace(files: { pipe?: Pipe; datasource?: Datasource }[]) {
    for (const { pipe, datasource } of files) {
      if (pipe) this.pipes.replace(pipe)
      if (datasource) this.datasources.replace(datasource)
    }
    this.#addQuarantines()
    this.#viewTargets = undefined
    this.#edition = undefined
  }

  /** Undefined where nothing shows that the project is Forward's. */
  get forward(): Forward | undefined {
    this.#edition ??= {
      forward: forwardOf([...this.datasources.values(), ...this.pipes.values()], this.#connections, this.config),
    }
    return this.#edition.forward
  }

  get viewTargets(): ByName<ViewTarget> {
    this.#viewTargets ??= new ByName(
      [...this.pipes.values()].filter(({ target = '' }) => !this.datasources.has(target)).flatMap(targetMadeBy),
    )
    return this.#viewTargets
  }

  /** A data source, whether it has a file or a view makes it. */
  table(name: string): Datasource | undefined {
    return this.datasources.get(name) ?? this.viewTargets.get(name)
  }

  /** The one name under which a resource is built, filtered and audited. A name outside the project stays. */
  nameOf(written: string): string {
    return (this.table(written) ?? this.pipes.get(written))?.name ?? written
  }

  /** Where some pipes say `TYPE endpoint`, an untyped one that has no token and that others read is not published. */
  get endpoints(): Pipe[] {
    const pipes = [...this.pipes.values()]
    const isExplicit = pipes.some(({ type }) => type === 'endpoint')
    const read = new Set(
      pipes.flatMap((pipe) =>
        pipe.nodes.flatMap(({ reads }, index) => reads.map(({ name }) => this.#upstream(name, { pipe, index }))),
      ),
    )
    return pipes.filter(
      (pipe) => isEndpoint(pipe) && (!isExplicit || pipe.type || pipe.tokens.length > 0 || !read.has(pipe)),
    )
  }

  #upstream(name: string, reader: NodeAddress): Pipe | undefined {
    const target = this.resolve(name, reader)
    return target?.kind === 'node' && target.pipe !== reader.pipe ? target.pipe : undefined
  }

  /** An earlier node of the same pipe comes first, then a data source, then a pipe. */
  resolve(name: string, { pipe, index }: NodeAddress): Target | undefined {
    const earlier = pipe.nodes.findLastIndex((node, i) => i < index && node.name === name)
    if (earlier !== -1) return { kind: 'node', pipe, index: earlier }
    const datasource = this.table(name)
    if (datasource) return { kind: 'datasource', datasource }
    const other = this.pipes.get(name)
    return other && { kind: 'node', ...outputOf(other) }
  }
}
