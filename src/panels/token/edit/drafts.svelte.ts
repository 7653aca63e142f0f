import { SvelteMap } from 'svelte/reactivity'
import type { TokenView } from '../../../workers/token/types.ts'

export interface Draft {
  header: string
  payload: string
  allowsThrowaway: boolean
  /** Its times were moved, so the time of the original's request no longer applies. */
  followsClock: boolean
}

/** By the original token, the latest last. In memory only. */
export const drafts = new SvelteMap<string, Draft>()

export const untouchedDraft = ({ report, explanation }: Partial<TokenView>): Draft => ({
  header: explanation?.header?.text ?? report?.headerText ?? '',
  // An SD-JWT is shown with its disclosures put in, which is not what was signed.
  payload: (report?.disclosedText ? undefined : explanation?.payload?.text) ?? report?.payloadText ?? '',
  allowsThrowaway: false,
  followsClock: false,
})

export function keepDraft(token: string, draft: Draft) {
  drafts.delete(token)
  drafts.set(token, draft)
}
