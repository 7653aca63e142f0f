import { dirname } from 'node:path'
import { resultOf } from '../lib/tinybird/endpoint/call.ts'
import { error } from '../lib/finding.ts'
import { decodeFile } from '../lib/text/file.ts'
import { identify } from '../lib/inspect/caller.ts'
import { PipeCaller } from '../lib/tinybird/endpoint/pipe-caller.ts'
import { breaksSql } from '../lib/tinybird/problems/gather.ts'
import {
  assignments,
  fromHere,
  listDatafiles,
  readProject,
  pathIn,
  placed,
  PROJECT_HELP,
  PROJECT_OPTIONS,
  projectRootOf,
  refuseSdkFile,
} from './project.ts'
import { describeFinding, print, printError, printJson, readBytes, readKey } from './terminal.ts'
import { FLAG, LIST, readArgs, TEXT, timeOf, UsageError, type Command } from './usage.ts'

const OPTIONS = {
  ...PROJECT_OPTIONS,
  param: LIST,
  project: TEXT,
  token: TEXT,
  key: LIST,
  scope: LIST,
  at: TEXT,
  placeholder: FLAG,
} as const

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  const [file] = positionals
  if (file) refuseSdkFile(file)
  if (!file || !/\.pipe$/i.test(file)) throw new UsageError('Name the .pipe file to render.')
  const found = values.project ?? projectRootOf(file)
  const root = found ?? dirname(file)
  const path = pathIn(root, file)
  const loaded = readProject(
    root,
    [file, ...listDatafiles(root, found !== undefined)],
    values,
    readBytes(file).length > 0 ? path : undefined,
  )
  const call = await new PipeCaller(loaded, identify).call({
    pipe: path,
    params: assignments('param', values.param),
    mode: values.placeholder ? 'placeholder' : 'request',
    token: values.token && decodeFile(readBytes(values.token)).text,
    keys: values.key?.map(readKey),
    scopes: values.scope?.join('\n'),
    now: timeOf(values.at),
  })

  const findings = loaded.findings
    .filter(({ location }) => location?.file === path)
    .map((finding) => placed(root, finding))
  const {
    failure = call ? undefined : { status: 400, error: `${file} cannot be read.`, cause: findings[0]?.message ?? '' },
  } = call ?? {}
  const location = failure?.location && fromHere(root, failure.location)
  const result = call ? resultOf(call) : { status: failure!.status, error: failure!.error, steps: [] }
  if (values.json) printJson({ ...result, cause: failure?.cause, location, findings })
  else if (failure)
    printError(
      describeFinding({
        ...error(failure.isUnknown ? 'preview-unsupported' : `http-${failure.status}`, failure.cause),
        location,
      }),
    )
  else {
    const doubts = result.steps.filter(({ status }) => status === 'unknown').flatMap((step) => step.findings)
    for (const finding of [...findings, ...doubts]) printError(describeFinding(finding))
    // A pipe or a file gets the exact bytes.
    if (process.stdout.isTTY) print(result.sql!)
    else console.log(result.sql)
  }
  return failure || findings.some(breaksSql) ? 1 : 0
}

export const render: Command = {
  run,
  help: `Usage: tokenscope render FILE.pipe [options]

Prints the SQL that a request would run, as one statement with the nodes and pipes that it reads. Exits 1 if the request fails.

  --param NAME=VALUE     A request parameter (repeatable)
  --project DIR          Where the other pipes are. Default: the nearest folder above with datasources/ or .tinyb
  --token FILE           A JWT or a static token to call it with
  --key FILE             The workspace admin token, to check the JWT's signature
  --scope SCOPE          A static token's scope, such as PIPES:READ:name (repeatable)
  --at TIME              ISO time or Unix seconds. Default: now
  --placeholder          Give absent parameters stand-in values, as Tinybird does to validate a pipe
${PROJECT_HELP}`,
}
