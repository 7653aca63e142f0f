import type { Params } from '../../../lib/tinybird/endpoint/chain.ts'

export const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value))

/** For reading, so nothing is escaped. */
export const pairsOf = (params: Params) => Object.entries(params).map(([name, value]) => `${name}=${asText(value)}`)
