import type { Datasource, Project, Resource } from '../datafile/types.ts'
import { LoadedProject, type ProjectOptions } from '../project/loaded-project.ts'
import { lintNode } from './index.ts'

/** Settings as the library has always given them. */
function publicResource<Kind extends Resource>(resource: Kind): Kind {
  return { ...resource, settings: resource.settings.map(({ name, value }) => ({ name, value })) }
}

function publicDatasource(datasource: Datasource): Datasource {
  return { ...publicResource(datasource), columns: datasource.columns.map(({ location, ...column }) => column) }
}

/**
 * Reads datafiles by their paths, and lints them. A broken file gets a finding and never stops the rest.
 * Ranges are offsets into the strings that were given. For bytes, into their text without a byte order mark.
 */
export function loadProject(
  files: Record<string, string | Uint8Array>,
  { env, secrets }: ProjectOptions = {},
): Project {
  const { project } = new LoadedProject(files, { env, secrets, lint: lintNode })
  return {
    ...project,
    pipes: project.pipes.map(publicResource),
    datasources: project.datasources.map(publicDatasource),
    connections: project.connections.map(publicResource),
  }
}
