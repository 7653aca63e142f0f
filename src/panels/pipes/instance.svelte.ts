import { WorkerClient } from '../../workers/client.ts'
import { host } from '../host.svelte.ts'
import { verifier } from '../verifier.svelte.ts'
import { replaceExampleTemplate } from './example.ts'
import { createPipes, type Pipes } from './owners.ts'
import { browserDatabase } from './project/database.ts'
import { findObstacle } from './run/obstacle.ts'
import type { Services } from './services.ts'

// Vite finds a worker only where it is written out like this.
const startTemplate = () => new Worker(new URL('../../workers/template.worker.ts', import.meta.url), { type: 'module' })
const startAudit = () => new Worker(new URL('../../workers/audit.worker.ts', import.meta.url), { type: 'module' })
const startEngine = () => new Worker(new URL('../../workers/engine.worker.ts', import.meta.url), { type: 'module' })

function browserServices(): Services {
  const engineFolder = new URL('engine/', document.baseURI).href
  return {
    templateWorker: (hooks) => new WorkerClient(startTemplate, hooks),
    auditWorker: (hooks) => new WorkerClient(startAudit, hooks),
    engineWorker: (hooks) => new WorkerClient(startEngine, hooks),
    engineFolder,
    findObstacle: () => findObstacle(engineFolder, host.isDevTools),
    database: browserDatabase(),
    channel: new BroadcastChannel('tokenscope-projects'),
    storableParams: (params) => verifier.call((api) => api.storableParams(params)),
  }
}

let pipes: Pipes | undefined

/** The app's one Pipes state. The first call creates it, and brings back the project of the last visit. */
export function getPipes(): Pipes {
  // In a root of its own, since it outlives the component that first asks for it.
  if (!pipes)
    $effect.root(() => {
      pipes = createPipes(browserServices())
      const { project } = pipes
      project.on('leave', () => void replaceExampleTemplate(project))
      void pipes.projects.restore()
    })
  return pipes!
}
