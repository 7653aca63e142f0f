import { notices } from '../ui/notices.svelte.ts'
import { WorkerClient } from '../workers/client.ts'
import type { Progress } from '../workers/serve.ts'
import type { VerifyApi } from '../workers/verify.worker.ts'

export const verification = $state<{ progress?: Progress; restarts: number }>({ restarts: 0 })

export const verifier = new WorkerClient<VerifyApi>(
  () => new Worker(new URL('../workers/verify.worker.ts', import.meta.url), { type: 'module' }),
  {
    onRestart() {
      verification.restarts++
      notices.show("The background check stopped, so we restarted it. You haven't lost anything.")
    },
    onProgress: (progress) => (verification.progress = progress),
  },
)
