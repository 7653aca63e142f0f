import { warning, type Finding } from '../../finding.ts'
import type { Datafile } from './read-datafile.ts'
import { addCommon, newResource } from './resource.ts'
import { refusedParts } from './refusals.ts'
import { readSchema } from './schema.ts'
import { at } from './source.ts'
import type { Datasource } from './types.ts'

function missingSchema({ name, columns, settings, location }: Datasource): Finding[] {
  const hasConnector = settings.some((setting) => /^(KAFKA|IMPORT)_/.test(setting.name))
  if (hasConnector || columns.length > 0) return []
  const fix = 'Add a SCHEMA block, unless it is shared from another workspace.'
  return [at(location, warning('schema-missing', `${name} has no columns.`, fix))]
}

export function readDatasource(file: Datafile): { datasource: Datasource; findings: Finding[] } {
  const datasource: Datasource = { ...newResource(file.path, file.location), columns: [] }
  const findings = [...file.findings]
  for (const directive of file.directives) {
    if (directive.name !== 'SCHEMA') {
      addCommon(datasource, directive)
      continue
    }
    const schema = readSchema(directive)
    datasource.columns = schema.columns
    findings.push(...schema.findings)
  }
  if (findings.length === 0) findings.push(...missingSchema(datasource))
  return { datasource, findings: [...findings, ...refusedParts(datasource)] }
}
