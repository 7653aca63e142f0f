import type { BackendSettings } from '../../lib/inspect/types.ts'

export const LIST_OPTIONS = ['authorizedParties', 'audience', 'issuer', 'algorithms'] as const

export const EMPTY_FORM = {
  profile: 'auto' as NonNullable<BackendSettings['profile']>,
  authorizedParties: '',
  audience: '',
  issuer: '',
  algorithms: '',
  acceptsToken: [] as string[],
  skewSeconds: null as number | null,
  satelliteDomain: '',
  satelliteAutoSync: false,
  proxyUrl: '',
}

/** "Your backend expects", as typed. */
export const form = $state(structuredClone(EMPTY_FORM))

/** Commas separate values. A quoted value stays whole, as it would in code, so an unsplit list can be reproduced. */
function readList(typed: string): string[] {
  const items = typed.replace(/^\s*\[(.*)\]\s*$/s, '$1').match(/\s*"[^"]*"|\s*'[^']*'|[^,]+/g) ?? []
  return items.map((item) => item.trim().replace(/^(["'])(.*)\1$/s, '$2')).filter(Boolean)
}

const writeList = (values: string | string[]) =>
  [values]
    .flat()
    .map((value) => (/,|^\s|\s$/.test(value) ? `"${value}"` : value))
    .join(', ')

export function expectations(): BackendSettings {
  return {
    profile: form.profile,
    ...Object.fromEntries(LIST_OPTIONS.map((option) => [option, readList(form[option])])),
    acceptsToken: form.acceptsToken.length > 0 ? [...form.acceptsToken] : 'any',
    clockSkewInMs: form.skewSeconds === null ? undefined : form.skewSeconds * 1000,
    isSatellite: form.satelliteDomain.trim() !== '',
    domain: form.satelliteDomain.trim(),
    satelliteAutoSync: form.satelliteAutoSync,
    proxyUrl: form.proxyUrl.trim(),
  }
}

/** Changes the given options and leaves the rest. */
export function expect(values: BackendSettings) {
  for (const option of LIST_OPTIONS) if (values[option]) form[option] = writeList(values[option])
  if (values.profile) form.profile = values.profile
  if (values.acceptsToken) form.acceptsToken = [values.acceptsToken].flat().filter((type) => type !== 'any')
  if (values.clockSkewInMs !== undefined) form.skewSeconds = values.clockSkewInMs / 1000
}
