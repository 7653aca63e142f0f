import { isError } from '../lib/finding.ts'
import { count } from '../lib/text/wording.ts'
import { listDatafiles, loadWorkspace, placed, PROJECT_HELP, PROJECT_OPTIONS } from './project.ts'
import { describeFinding, print, printJson } from './terminal.ts'
import { readArgs, UsageError, type Command } from './usage.ts'

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, PROJECT_OPTIONS, 1)
  const [root] = positionals
  if (!root) throw new UsageError("Name the project's folder.")
  const paths = listDatafiles(root)
  if (paths.length === 0) throw new UsageError(`${root} holds no .pipe, .datasource, .incl or .connection file.`)
  const workspace = loadWorkspace(root, paths, values)
  const findings = workspace.findings.map((finding) => placed(root, finding))

  const errors = findings.filter(isError).length
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  if (values.json) printJson({ findings })
  else
    print(
      [
        ...findings.map(describeFinding),
        `${count(paths.length, 'file')}: ${count(errors, 'error')}, ${count(warnings, 'warning')}`,
      ].join('\n'),
    )
  return errors > 0 ? 1 : 0
}

export const check: Command = {
  run,
  help: `Usage: tokenscope check DIR [options]

Lints a Tinybird project. Exits 1 on an error.

${PROJECT_HELP}`,
}
