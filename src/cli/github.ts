import { isAbsolute, relative, resolve, sep } from 'node:path'
import type { Finding } from '../lib/finding.ts'

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' }

const percentEncoded = (character: string) => encodeURIComponent(character)

/** The runner also finds its older commands, such as `##[error]`, in the middle of a line. */
const escapeMessage = (text: string) => text.replace(/[%\r\n]/g, percentEncoded).replaceAll('##[', '## [')

/** A line of the log that the runner can't take for a command, whatever names it holds. */
export const logLine = (text: string) => escapeMessage(text).replace(/^(\s*:):/, '$1 :')

const escapeProperty = (text: string) => escapeMessage(text).replace(/[:,]/g, percentEncoded)

/** GitHub wants a path from the repository's root, whichever folder the step runs in. */
function fromWorkspace(file: string): string {
  const inWorkspace = relative(process.env.GITHUB_WORKSPACE ?? '', resolve(file))
  const isOutside = inWorkspace.startsWith(`..${sep}`) || isAbsolute(inWorkspace)
  return (isOutside ? file : inWorkspace).replaceAll(sep, '/')
}

/** A workflow command, which GitHub Actions shows on the finding's line. Its file is relative to the current folder. */
export function annotation({ severity, code, message, fix, location }: Finding): string {
  const place = location && { file: fromWorkspace(location.file), line: location.line, col: location.column }
  const properties = Object.entries({ ...place, title: code })
    .map(([name, value]) => `${name}=${escapeProperty(String(value))}`)
    .join(',')
  const text = fix ? `${message}\n${fix}` : message
  return `::${COMMANDS[severity]} ${properties}::${escapeMessage(text)}`
}
