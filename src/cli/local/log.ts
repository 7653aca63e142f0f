import type { IncomingMessage } from 'node:http'
import { join, relative } from 'node:path'
import { isError, type Finding } from '../../lib/finding.ts'
import { count, listOf, shorten } from '../../lib/text/wording.ts'
import type { ApiResponse } from '../../lib/tinybird/local/api.ts'
import type { Reload, Workspace } from '../../lib/tinybird/local/workspace.ts'
import type { StepOutcome } from '../../lib/tinybird/run/types.ts'
import { placed } from '../project.ts'
import { describeFinding, print } from '../terminal.ts'
import { problemsOf } from '../test-report.ts'

/** A JWT or a static token, or a piece of one, as in `p.eyJ1Ijo….c2ln`. */
const TOKEN = /(p\.)?eyJ[\w-]{8,}[\w.-]*/g
const SHOWN_ERRORS = 10

/** What the server tells the person who runs it: as text, or as one JSON object a line. */
export class Log {
  readonly #root: string
  readonly #isJson: boolean
  readonly #adminToken: string

  constructor(root: string, isJson: boolean, adminToken: string) {
    this.#root = root
    this.#isJson = isJson
    this.#adminToken = adminToken
  }

  #write(event: object, lines: string[]) {
    print(this.#isJson ? JSON.stringify(event) : lines.join('\n'))
  }

  /** Text that a caller has had a hand in. */
  #withoutTokens = (text: string) => text.replaceAll(this.#adminToken, '…').replace(TOKEN, '…').replace(/\s+/g, ' ')

  #describeErrors(errors: Finding[]): string[] {
    const shown = errors.slice(0, SHOWN_ERRORS).map((finding) => describeFinding(placed(this.#root, finding)))
    const more = errors.length - shown.length
    return more > 0 ? [...shown, `${count(more, 'more error')}: run tokenscope check to see them.`] : shown
  }

  #describeBuild(outcomes: StepOutcome[]): string[] {
    return outcomes
      .flatMap(problemsOf)
      .map(({ file, message }) => `${relative('', join(this.#root, file))}: warning: ${message}`)
  }

  started(url: string, { tokens, version, store }: Workspace, rowsFrom: string) {
    const { outcomes } = store.current
    const problems = [
      ...this.#describeErrors(version.project.findings.filter(isError)),
      ...this.#describeBuild(outcomes),
    ]
    const rows = outcomes.reduce((sum, each) => sum + (each.kind === 'load' ? (each.rows ?? 0) : 0), 0)
    const startingRows = rowsFrom ? `${count(rows, 'row')} from ${rowsFrom}` : 'no rows'
    const { admin, workspaceId } = tokens
    const declared = version.staticTokens.filter(({ token }) => token !== admin)
    const staticTokens = Object.fromEntries(declared.map(({ name, token }) => [name, token]))
    this.#write({ event: 'ready', url, adminToken: admin, workspaceId, staticTokens, problems }, [
      ...problems,
      `Serving ${count(version.endpoints.size, 'endpoint')} at ${url}, with ${startingRows}.`,
      'For development only. Rows last until you stop it.',
      '',
      `TINYBIRD_URL=${url}`,
      `TINYBIRD_TOKEN=${admin}`,
      `TINYBIRD_WORKSPACE_ID=${workspaceId}`,
      ...declared.map(({ name, token }) => `TINYBIRD_${name.toUpperCase().replace(/\W/g, '_')}_TOKEN=${token}`),
      '',
    ])
  }

  /** Of the query string, only the data source of events is shown: parameters may hold anything. */
  answered({ method, url = '' }: IncomingMessage, { status, notes: given = [] }: ApiResponse, exactMs: number) {
    const [pathname = '', query] = url.split('?', 2)
    const table = pathname.startsWith('/v0/events') && new URLSearchParams(query).get('name')
    const path = shorten(this.#withoutTokens(table ? `${pathname}?name=${table}` : pathname))
    const notes = given.map(this.#withoutTokens)
    const ms = Math.round(exactMs)
    this.#write({ event: 'request', method, path, status, ms, notes }, [
      `${status} ${method} ${path} ${ms} ms`,
      ...notes.map((note) => `    ${note}`),
    ])
  }

  reloaded({ changed, errors, loads, losses }: Reload) {
    const notes = [...this.#describeBuild(loads ?? []), ...losses, ...this.#describeErrors(errors)]
    if (errors.length > 0) notes.push('Until that is fixed, the last good version keeps serving, where there is one.')
    const headline = changed.length > 0 || loads ? [`Reloaded ${shorten(listOf(changed)) || 'the starting rows'}.`] : []
    if (headline.length + notes.length > 0) this.#write({ event: 'reload', changed, notes }, [...headline, ...notes])
  }

  notice(message: string) {
    this.#write({ event: 'notice', message }, [message])
  }
}
