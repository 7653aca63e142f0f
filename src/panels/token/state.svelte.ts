import type { DeskRequest, DeskView } from '../../lib/token/desk.ts'
import { clock } from '../../ui/clock.svelte.ts'
import { Latest } from '../../ui/latest.svelte.ts'
import { keys } from '../keys/state.svelte.ts'
import { verifier } from '../verifier.svelte.ts'
import { expectations } from './expectations.svelte.ts'

export const paste = $state({ text: '' })

export const inspection = new Latest<DeskView>()

/** Keeps `inspection` current for as long as the calling component lives. */
export function followInput() {
  $effect(() => {
    const request: DeskRequest = {
      text: paste.text,
      keys: keys.text,
      secretEncoding: keys.encoding,
      expected: expectations(),
      nowMs: clock.now,
    }
    inspection.request(() => verifier.call((api) => api.view(request)))
  })
}
