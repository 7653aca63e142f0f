import { tick } from 'svelte'
import type LazyEditor from '../../ui/editor/LazyEditor.svelte'
import { paste } from './state.svelte.ts'

interface Inputs {
  /** In DevTools: they have taken the live log's place. */
  areOpen: boolean
  token?: LazyEditor
  key?: LazyEditor
}

export const inputs = $state<Inputs>({ areOpen: false })

/** Puts the cursor where one more thing can be pasted. */
export async function prepareToPaste(into: 'token' | 'key') {
  inputs.areOpen = true
  if (into === 'token') paste.text = `${paste.text.trimEnd()}\n\n`
  await tick()
  inputs[into]?.focusEnd()
}
