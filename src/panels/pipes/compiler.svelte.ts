import { notices } from '../../ui/notices.svelte.ts'
import { WorkerClient } from '../../workers/client.ts'
import type { TemplateApi } from '../../workers/template.worker.ts'

export const compiler = new WorkerClient<TemplateApi>(
  () => new Worker(new URL('../../workers/template.worker.ts', import.meta.url), { type: 'module' }),
  { onRestart: () => notices.show('The template worker stopped and was restarted. Your input is untouched.') },
)
