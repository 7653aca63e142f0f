import { fileOf } from '../datafile/paths.ts'
import type { Datasource, Project, Resource } from '../datafile/types.ts'
import { LoadedProject, type ProjectOptions } from '../project/loaded-project.ts'
import { SdkReader } from '../sdk/reader.ts'
import { lintNode } from './index.ts'

/** With the path of one of the caller's files, and plain settings. */
function publicResource<Kind extends Resource>(resource: Kind): Kind {
  const settings = resource.settings.map(({ name, value }) => ({ name, value }))
  return { ...resource, path: fileOf(resource.path), settings }
}

function publicDatasource(datasource: Datasource): Datasource {
  return { ...publicResource(datasource), columns: datasource.columns.map(({ location, ...column }) => column) }
}

/**
 * Reads datafiles and SDK definitions by their paths, and lints them. No code is run.
 * A broken file gets a finding and never stops the rest.
 * Ranges are offsets into the strings that were given. For bytes, into their text without a byte order mark.
 */
export function loadProject(
  files: Record<string, string | Uint8Array>,
  { env, secrets }: ProjectOptions = {},
): Project {
  const { project } = new LoadedProject(files, { env, secrets, lint: lintNode, Reader: SdkReader })
  return {
    ...project,
    pipes: project.pipes.map(publicResource),
    datasources: project.datasources.map(publicDatasource),
    connections: project.connections.map(publicResource),
  }
}
