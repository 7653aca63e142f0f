// The ways in which other panels and the examples lead into this one.
import { tick } from 'svelte'
import type { Named } from '../../lib/tinybird/project/find-place.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { addKeys, keys } from '../keys/state.svelte.ts'
import { LAZY_PANELS, navigation } from '../navigation.svelte.ts'
import { verifier } from '../verifier.svelte.ts'
import { EXAMPLE_NAME, EXAMPLE_PIPE } from './example.ts'
import { getPipes } from './instance.svelte.ts'
import type { Pipes } from './owners.ts'
import { newProject, SCRATCH_PATH } from './project/open-project.svelte.ts'

/** Once the project of the last visit is back. */
async function restoredPipes(): Promise<Pipes> {
  const pipes = getPipes()
  await pipes.projects.restored
  return pipes
}

function show({ request, display }: Pipes, query?: string) {
  request.usesDummyValues = false
  request.backToOwn()
  if (query !== undefined) void request.type(query)
  display.tab = 'SQL'
  navigation.panel = 'Pipes'
}

export const forgetAll = async () => (await restoredPipes()).projects.store.forgetAll()

/** Goes to Pipes, and shows the browser's folder picker. */
export async function openFolder() {
  navigation.panel = 'Pipes'
  // The panel holds the input that some browsers need in place of the picker.
  await LAZY_PANELS.Pipes()
  await tick()
  await getPipes().disk.pickFolder()
}

export async function showPipe(text: string, query = '') {
  const pipes = await restoredPipes()
  pipes.projects.switchTo(newProject('', { [SCRATCH_PATH]: text.replace(/\r\n?/g, '\n') }))
  // A pasted pipe has no name, so no token has a scope for it.
  pipes.request.token.coverOwn()
  show(pipes, query)
}

export async function showRequest(text: string) {
  const pipes = await restoredPipes()
  pipes.display.showsQuery = true
  show(pipes, text)
}

/** A recorded call to an endpoint, with its parameters and its token. */
export async function showCall(curl: string, token: string) {
  const pipes = await restoredPipes()
  pipes.request.token.hold({ text: token, source: 'the Token panel' })
  show(pipes, curl)
  if (pipes.project.isEmpty)
    notices.show("To see this call's SQL, open your project's folder. Then choose Open in Pipes again.")
}

export async function shareablePipe() {
  const { project, request } = await restoredPipes()
  const pipe = project.pipeSource
  const texts = { pipe: typeof pipe === 'string' ? pipe : '', request: request.withoutToken }
  return { ...texts, ...(await project.worker.call((api) => api.redacted(texts))) }
}

export const loadPipeExample = () => showPipe(EXAMPLE_PIPE, 'org_id=acme&countries=DE,FR')

async function openExampleProject(): Promise<Pipes> {
  const [files, pipes] = await Promise.all([
    getPipes().project.worker.call((api) => api.exampleProject()),
    restoredPipes(),
  ])
  pipes.projects.switchTo(newProject(EXAMPLE_NAME, files), 'endpoints/top_pages.pipe')
  return pipes
}

export async function loadExampleProject() {
  const [{ token, key }, pipes] = await Promise.all([
    verifier.call((api) => api.example('tinybird', Date.now())),
    openExampleProject(),
  ])
  addKeys(key)
  pipes.request.token.holdExample(token, key, 'the example')
  show(pipes, 'org_id=org_globex&limit=5')
}

/** Goes to a pipe that the token may read. With no project open, that is one of the example's. */
export async function tryOnPipe(token: string) {
  const source = navigation.panel === 'Mint' ? 'Mint' : 'the Token panel'
  const pipes = await restoredPipes()
  const { project, request } = pipes
  if (project.isEmpty) await openExampleProject()
  const names = await project.worker.call((api) => api.readablePipes(token))
  const paths = names.flatMap((name) => project.pathOfPipe(name) ?? [])
  if (paths.length > 0) project.select(paths.includes(project.pipe) ? project.pipe : paths[0]!)
  const isExample = project.data.name === EXAMPLE_NAME
  const throwawayKey = isExample && (await project.worker.call((api) => api.throwawayKeyOf(token, keys.text)))
  if (throwawayKey) request.token.holdExample(token, throwawayKey, source)
  else request.token.hold({ text: token, source })
  show(pipes)
}

/** Goes to the pipe and parameter that an error names, or says why it cannot. */
export async function showNamed({ pipe, parameters }: Named) {
  const { project, display } = await restoredPipes()
  if (project.isEmpty) {
    const run = () => (navigation.panel = 'Pipes')
    notices.show('No project is open. Open yours in Pipes, then try again.', { label: 'Go to Pipes', run })
    return
  }
  const current = project.pipeName
  const place = await project.worker.call((api) => api.findPlace({ pipe, parameters: [...parameters] }, current))
  if (place.note) notices.show(place.note)
  if (place.pipe === undefined) return
  project.selectPipe(place.pipe)
  if (place.location) display.reveal(place.location)
  navigation.panel = 'Pipes'
}

/** Empty while no pipe is open. */
export async function suggestScopes() {
  const { project } = await restoredPipes()
  return project.pipeSource ? project.worker.call((api) => api.suggestScopes()) : []
}
