import { error, warning, type Finding, type Location } from '../../finding.ts'
import { valueOf } from '../datafile/directives.ts'
import type { Datafile } from '../datafile/read-datafile.ts'
import { at, locateLine } from '../datafile/source.ts'
import type { Resource } from '../datafile/types.ts'

/** Why a project is taken to be Forward's. */
export interface Forward {
  evidence: string
  /** It also has a `VERSION` line, which speaks for Classic. */
  isDoubtful: boolean
}

/** A form that Classic takes and Forward refuses. */
export interface ClassicForm {
  form: string
  fix: string
  location: Location
}

const FORWARD_DIRECTIVES = ['FORWARD_QUERY', 'BACKFILL', 'DEPLOYMENT_METHOD']

export function forwardOf(resources: Resource[], [connection]: Resource[], config?: string): Forward | undefined {
  const lines = resources.flatMap(({ location, settings }) =>
    settings.map(({ name }) => ({ file: location.file, name })),
  )
  const line = lines.find(({ name }) => FORWARD_DIRECTIVES.includes(name))
  const mark = config ?? connection?.path
  if (!line && !mark) return undefined
  const evidence = line ? `${line.file} has ${line.name}` : `it has ${mark}`
  return { evidence, isDoubtful: lines.some(({ name }) => name === 'VERSION') }
}

export function classicForms({ directives, includeLines }: Datafile): ClassicForm[] {
  const oneLiners = directives.filter(({ name, block }) => name === 'SQL' && !block)
  const endpoints = directives.filter((each) => each.name === 'TYPE' && valueOf(each).toLowerCase() === 'endpoint')
  return [
    ...includeLines.map((line) => ({ line, form: 'INCLUDE', fix: 'Move shared nodes to a pipe, and read that.' })),
    ...oneLiners.map(({ line }) => ({ line, form: 'SQL on one line', fix: 'Write "SQL >" and an indented query.' })),
    ...endpoints.slice(1).map(({ line }) => ({ line, form: 'a second endpoint in a pipe', fix: 'Keep one.' })),
  ].map(({ line, ...rest }) => ({ ...rest, location: locateLine(line) }))
}

export const refusedByForward = (form: string, { evidence }: Forward) =>
  `Tinybird Forward refuses ${form}. This project is taken to be Forward's, since ${evidence}.`

export const forwardFindings = (forms: ClassicForm[], forward: Forward): Finding[] =>
  forms.map(({ form, fix, location }) =>
    at(location, (forward.isDoubtful ? warning : error)('forward-refuses', refusedByForward(form, forward), fix)),
  )
