// The ways in which other panels and the examples lead into this one.
import type { Named } from '../../lib/tinybird/project/find-place.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { addKeys, keys } from '../keys/state.svelte.ts'
import { navigation } from '../navigation.svelte.ts'
import { verifier } from '../verifier.svelte.ts'
import { restored, switchTo } from './actions.svelte.ts'
import { compiler } from './compiler.svelte.ts'
import { coverOwnToken, EXAMPLE_NAME, holdExampleToken } from './example.svelte.ts'
import { newProject, project, SCRATCH_PATH } from './project.svelte.ts'
import { request } from './request.svelte.ts'
import { holdToken } from './token.svelte.ts'
import { display, reveal } from './view.svelte.ts'

const PIPE = `DESCRIPTION >
    The most viewed pages of one organization.

NODE views
SQL >
    %
    SELECT path, count() AS views
    FROM page_views
    WHERE org_id = {{ String(org_id, description="The tenant") }}
        AND timestamp >= {{ Date(since, '2026-01-01', description="First day to count") }}
        {% if defined(countries) %}
        AND country IN {{ Array(countries, 'String', description="Comma-separated codes") }}
        {% end %}
    GROUP BY path

NODE result
SQL >
    %
    SELECT * FROM views
    ORDER BY views DESC
    LIMIT {{ Int32(limit, 10, description="How many pages") }}

TYPE endpoint
`

const isNothingOpen = () => project.isScratch && !project.contentOf(SCRATCH_PATH)

function show(query?: string) {
  request.mode = 'Request'
  request.backToOwn()
  if (query !== undefined) request.type(query)
  display.tab = 'SQL'
  navigation.panel = 'Pipes'
}

export async function showPipe(text: string, query = '') {
  await restored
  switchTo(newProject('', { [SCRATCH_PATH]: text.replace(/\r\n?/g, '\n') }))
  // A pasted pipe has no name, so no token has a scope for it.
  coverOwnToken()
  show(query)
}

export async function showRequest(text: string) {
  await restored
  show(text)
}

/** A recorded call to an endpoint, with its parameters and its token. */
export async function showCall(curl: string, token: string) {
  await restored
  holdToken(token, 'the Token panel')
  show(curl)
  if (isNothingOpen())
    notices.show("Open your project's folder, then choose Open in Pipes again, to see this call's SQL.")
}

export async function shareablePipe() {
  const pipe = project.contentOf(project.pipe)
  const texts = { pipe: typeof pipe === 'string' ? pipe : '', request: request.withoutToken }
  return { ...texts, ...(await compiler.call((api) => api.redacted(texts))) }
}

export const loadPipeExample = () => showPipe(PIPE, 'org_id=acme&countries=DE,FR')

async function openExampleProject() {
  const [files] = await Promise.all([compiler.call((api) => api.exampleProject()), restored])
  switchTo(newProject(EXAMPLE_NAME, files), 'endpoints/top_pages.pipe')
}

export async function loadExampleProject() {
  const [{ token, key }] = await Promise.all([
    verifier.call((api) => api.example('tinybird', Date.now())),
    openExampleProject(),
  ])
  addKeys(key)
  holdExampleToken(token, key, 'the example')
  show('org_id=org_globex&limit=5')
}

/** Goes to a pipe that the token may read. With no project open, that is one of the example's. */
export async function tryOnPipe(token: string) {
  const source = navigation.panel === 'Mint' ? 'Mint' : 'the Token panel'
  await restored
  if (isNothingOpen()) await openExampleProject()
  const paths = (await compiler.call((api) => api.readablePipes(token))).flatMap(
    (name) => project.pathOfPipe(name) ?? [],
  )
  if (paths.length > 0) project.select(paths.includes(project.pipe) ? project.pipe : paths[0]!)
  const throwawayKey =
    project.data.name === EXAMPLE_NAME && (await compiler.call((api) => api.throwawayKeyOf(token, keys.text)))
  if (throwawayKey) holdExampleToken(token, throwawayKey, source)
  else holdToken(token, source)
  show()
}

/** Goes to the pipe and parameter that an error names, or says why it cannot. */
export async function showNamed({ pipe, parameters }: Named) {
  await restored
  if (isNothingOpen()) {
    const run = () => (navigation.panel = 'Pipes')
    notices.show('No project is open. Open yours in Pipes, then try again.', { label: 'Go to Pipes', run })
    return
  }
  const current = /([^/]*)\.pipe$/i.exec(project.pipe)?.[1]
  const place = await compiler.call((api) => api.findPlace({ pipe, parameters: [...parameters] }, current))
  if (place.note) notices.show(place.note)
  if (place.pipe === undefined) return
  project.select(project.pathOfPipe(place.pipe) ?? project.pipe)
  if (place.location) reveal(place.location)
  navigation.panel = 'Pipes'
}

/** Empty while no pipe is open. */
export async function suggestScopes() {
  await restored
  return project.contentOf(project.pipe) ? compiler.call((api) => api.suggestScopes()) : []
}
