import { resultOf, type Call, type EndpointResult } from '../lib/tinybird/endpoint/call.ts'
import type { Failure } from '../lib/tinybird/endpoint/chain.ts'
import { lintValues } from '../lib/tinybird/lint/values.ts'
import { error, warning, type Finding } from '../lib/finding.ts'
import { decodeFile } from '../lib/text/file.ts'
import { closest, someOf } from '../lib/text/wording.ts'
import { isScript } from '../lib/tinybird/datafile/paths.ts'
import type { LoadedProject } from '../lib/tinybird/project/loaded-project.ts'
import { parameterNames } from '../lib/tinybird/project/parameters.ts'
import { identify } from '../lib/inspect/caller.ts'
import { PipeCaller } from '../lib/tinybird/endpoint/pipe-caller.ts'
import { breaksSql } from '../lib/tinybird/problems/gather.ts'
import { assignments, fromHere, openAround, placed, PROJECT_HELP, PROJECT_OPTIONS } from './project.ts'
import { describeFinding, print, printError, printJson, readBytes, readKey } from './terminal.ts'
import { FLAG, LIST, readArgs, TEXT, timeOf, UsageError, type Command } from './usage.ts'

const OPTIONS = {
  ...PROJECT_OPTIONS,
  param: LIST,
  pipe: TEXT,
  project: TEXT,
  token: TEXT,
  key: LIST,
  scope: LIST,
  at: TEXT,
  placeholder: FLAG,
} as const

/** The path of the pipe to render, of those that an SDK source file defines. */
function choosePipe({ resources }: LoadedProject, path: string, name: string | undefined): string {
  const all = [...resources.pipes.values()]
  const own = all.filter(({ location }) => location.file === path)
  const chosen = name === undefined ? own : all.filter((pipe) => pipe.name === name)
  if (chosen.length === 1) return chosen[0]!.path
  // The file's findings say why it has none.
  if (all.length === 0) return path
  const names = (own.length > 0 ? own : all).map((pipe) => pipe.name)
  throw new UsageError(
    `Name the pipe to render with --pipe. There ${names.length > 1 ? 'are' : 'is'} ${someOf(names, 20)}.`,
  )
}

/** Those in a pipe's file, or in its part of an SDK source file. */
function findingsOf(loaded: LoadedProject, path: string) {
  const { file = path, range } = loaded.entries.get(path)?.extent ?? {}
  const isWithin = (from: number) => !range || (range.from <= from && from < range.to)
  const own = new Set(loaded.entries.get(path)?.findings)
  const isHere = ({ location }: Finding) => location?.file === file && isWithin(location.range.from)
  return loaded.findings.filter((finding) => isHere(finding) || (range && own.has(finding)))
}

const placeOf = ({ location }: Finding) => `${location?.file}:${location?.range.from}`

/** What breaks the SQL in any pipe or include that the request reads, and the traps in its values. */
function findingsOfChain(loaded: LoadedProject, { chain, params }: Call): Finding[] {
  const paths = new Set(chain.links.map(({ pipe }) => pipe.path))
  const ofPipes = [...paths].flatMap((path) => loaded.entries.get(path)?.findings ?? [])
  const places = new Set(ofPipes.map(placeOf))
  // The project's own list has an include's problem once, however many pipes include it.
  const breaking = loaded.findings.filter((finding) => breaksSql(finding) && places.has(placeOf(finding)))
  return [...breaking, ...chain.links.flatMap(({ node, trace }) => lintValues(node, trace, params))]
}

/** Tinybird ignores these, so a misspelt name only leaves a filter out. */
function unreadParameters({ resources }: LoadedProject, path: string, sent: string[]): Finding[] {
  const pipe = [...resources.pipes.values()].find((each) => each.path === path)
  if (!pipe) return []
  const read = parameterNames(resources, pipe)
  function unread(name: string): Finding {
    const meant = closest(name, read)
    return warning('parameter-unread', `No pipe of this request reads ${name}.`, meant && `Did you mean ${meant}?`)
  }
  return sent.filter((name) => !read.includes(name)).map(unread)
}

function printFailure({ isUnknown, status, cause, location }: Failure) {
  const code = isUnknown ? 'preview-unsupported' : `http-${status}`
  printError(describeFinding({ ...error(code, cause), location }))
}

function printSql({ sql = '', steps }: EndpointResult, findings: Finding[]) {
  const doubts = steps.filter(({ status }) => status === 'unknown').flatMap((step) => step.findings)
  for (const finding of [...findings, ...doubts]) printError(describeFinding(finding))
  // A pipe or a file gets the exact bytes.
  if (process.stdout.isTTY) print(sql)
  else console.log(sql)
}

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  const [file] = positionals
  if (!file || !(/\.pipe$/i.test(file) || isScript(file))) {
    throw new UsageError("Name the .pipe file to render, or the SDK's source file.")
  }
  const { root, loaded, path: given } = await openAround(file, values)
  const path = isScript(file) || values.pipe ? choosePipe(loaded, given, values.pipe) : given
  const params = assignments('param', values.param)
  const call = await new PipeCaller(loaded, identify).call({
    pipe: path,
    params,
    mode: values.placeholder ? 'placeholder' : 'request',
    token: values.token && decodeFile(readBytes(values.token)).text,
    keys: values.key?.map(readKey),
    scopes: values.scope?.join('\n'),
    now: timeOf(values.at),
  })

  const own = findingsOf(loaded, path)
  const all = new Set([...own, ...(call ? findingsOfChain(loaded, call) : [])])
  const unread = unreadParameters(loaded, path, Object.keys(params))
  const findings = [...all, ...unread].map((finding) => placed(root, finding))
  const unreadable = { status: 400, error: `${file} cannot be read.` }
  const failure: Failure | undefined = call ? call.failure : { ...unreadable, cause: own[0]?.message ?? '' }
  const result: EndpointResult = call ? resultOf(call) : { ...unreadable, steps: [] }
  const location = failure?.location && fromHere(root, failure.location)

  if (values.json) printJson({ ...result, cause: failure?.cause, location, findings })
  else if (failure) printFailure({ ...failure, location })
  else printSql(result, findings)
  return failure || findings.some(breaksSql) ? 1 : 0
}

export const render: Command = {
  run,
  help: `Usage: tokenscope render FILE.pipe [options]
       tokenscope render FILE.ts --pipe NAME [options]

Prints the SQL that a request would run, as one statement with the nodes and pipes that it reads. Exits 1 if the request fails,
or if any of them has a tag in quotes or lacks its %.

  --param NAME=VALUE     A request parameter (repeatable)
  --pipe NAME            Which pipe, where an SDK source file defines several
  --project DIR          Where the other pipes are. Default: the nearest folder above with a config,
                         datasources/ or .tinyb
  --token FILE           A JWT or a static token to call it with
  --key FILE             The workspace admin token, to check the JWT's signature
  --scope SCOPE          A static token's scope, such as PIPES:READ:name (repeatable)
  --at TIME              ISO time or Unix seconds. Default: now
  --placeholder          Give absent parameters stand-in values, as Tinybird does to validate a pipe
${PROJECT_HELP}`,
}
