import type { MarkName } from '../../ui/Mark.svelte'

/** An answer in a few words. Without a mark it is grey: only what was checked and passed may be `good`. */
export interface Status {
  mark?: MarkName
  text: string
}
