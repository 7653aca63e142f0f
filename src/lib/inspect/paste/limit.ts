import { error } from '../../finding.ts'

export const MAX_INPUT_LENGTH = 100_000_000
export const INPUT_TOO_LARGE = error(
  'input-too-large',
  'The input is over the limit of 100 MB.',
  'Export fewer requests, or cut the file.',
)
