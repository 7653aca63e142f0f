import { info, type Finding } from '../../finding.ts'
import { asList } from '../../jwt/checks/check.ts'
import { memo } from '../../memo.ts'
import { redact } from '../../text/redact.ts'
import { duration } from '../../text/time.ts'
import { anyOf, listOf } from '../../text/wording.ts'
import type { BackendSettings, Judging } from '../types.ts'
import type { PastedSettings } from './read.ts'

const LABELS = {
  issuer: 'the issuer',
  audience: 'the audience',
  authorizedParties: 'the authorized party',
  algorithms: 'the algorithm',
}
const LISTS = Object.keys(LABELS) as (keyof typeof LABELS)[]

export function describeSettings(settings: PastedSettings): Finding {
  const parts = LISTS.flatMap((name) => (settings[name] ? `${LABELS[name]} ${anyOf(settings[name])}` : []))
  if (settings.clockSkewInMs !== undefined) parts.push(`a clock skew of ${duration(settings.clockSkewInMs)}`)
  const message = redact(`The pasted settings have ${listOf(parts)}.`)
  return info('settings-pasted', message, '', { type: 'expect', values: settings, label: 'Copy to settings' })
}

function merged(typed: BackendSettings, pasted: PastedSettings): BackendSettings {
  const settings = { ...typed, clockSkewInMs: typed.clockSkewInMs ?? pasted.clockSkewInMs }
  for (const name of LISTS) if (asList(typed[name]).length === 0) settings[name] = pasted[name]
  return settings
}

/** Fills what the form leaves open with the pasted settings. What the user typed wins. */
export function settingsFiller(pasted: PastedSettings): (typed: Judging) => Judging {
  const latest = memo<BackendSettings>()
  return (typed) => ({ ...typed, expected: latest([typed.expected], () => merged(typed.expected, pasted)) })
}
