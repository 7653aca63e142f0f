import { closest } from '../../text/wording.ts'

export interface NearMiss {
  /** The expected value that almost matches. */
  candidate: string
  /** Completes "They differ only in …". */
  differences: string[]
  /** What to write in place of the candidate. */
  replacement: string[]
  label: string
}

export const UNSPLIT_LIST = 'a list that was never split'

const LOOPBACK = new Set(['localhost', '127.0.0.1', '[::1]', '0.0.0.0'])
const WRAPPING = /^[\s"'`[\u200b\ufeff]+|[\s"'`\u200b\ufeff]+$|(?<=["'])\]$/g
/** Scheme, host, port, path and trailing slashes: `https://[::1]:3000/app/`. */
const ADDRESS = /^(?:([a-z][a-z\d+.-]*):\/\/)?(\[[\da-f:]+\]|[^/:?#]*)(?::(\d+))?(.*?)(\/*)$/is
const MAX_LENGTH = 2000

function partsOf(address: string) {
  const [, scheme = '', host = '', port = '', path = '', slash = ''] = ADDRESS.exec(address.toLowerCase()) ?? []
  return { scheme, host, port, path, slash }
}

function hostDifference(actual: string, allowed: string): string | undefined {
  const bare = (host: string) => host.replace(/^www\.|\.$/g, '')
  if (LOOPBACK.has(actual) && LOOPBACK.has(allowed)) return 'how the loopback host is spelled'
  if (bare(actual) === bare(allowed)) return 'how the host is spelled'
  if (allowed.startsWith('*.') && actual.endsWith(allowed.slice(1))) return 'a wildcard, which is not supported'
  if (allowed.includes('.') && (actual.endsWith(`.${allowed}`) || allowed.endsWith(`.${actual}`))) return 'a subdomain'
  return actual.length > 5 && closest(actual, [allowed]) ? 'the spelling of the host' : undefined
}

/** Undefined where the two are not the same address written in two ways. */
function differencesBetween(actual: string, candidate: string): string[] | undefined {
  const unwrapped = candidate.replace(WRAPPING, '').replace(WRAPPING, '')
  const differences = unwrapped === candidate ? [] : ['quotes or white space']
  if (unwrapped === actual) return differences
  if (unwrapped.toLowerCase() === actual.toLowerCase()) return [...differences, 'letter case']
  const [a, b] = [partsOf(actual), partsOf(unwrapped)]
  if (a.host !== b.host) {
    const host = hostDifference(a.host, b.host)
    if (!host) return undefined
    differences.push(host)
  }
  if (a.scheme !== b.scheme) differences.push('the scheme')
  if (a.port !== b.port) differences.push('the port')
  if (a.path !== b.path) {
    if (a.path && b.path) return undefined
    differences.push('a path')
  } else if (a.slash !== b.slash) differences.push('a trailing slash')
  if (/[A-Z]/.test(actual) !== /[A-Z]/.test(unwrapped)) differences.push('letter case')
  return differences
}

function labelFor(actual: string, candidate: string): string {
  if (`${actual}/` === candidate) return 'Remove the slash'
  return actual === `${candidate}/` ? 'Add the slash' : "Use the token's value"
}

/** The expected value that comes closest to matching, if any is close. */
export function findNearMiss(actual: string, expected: readonly string[]): NearMiss | undefined {
  const misses = expected.flatMap((candidate): NearMiss[] => {
    if (actual.length + candidate.length > MAX_LENGTH) return []
    const items = candidate.split(/[\s,;|]+/).map((item) => item.replace(WRAPPING, '').replace(WRAPPING, ''))
    const listed = items.filter(Boolean)
    const match = listed.length > 1 && listed.find((item) => item === actual || differencesBetween(actual, item))
    if (match) {
      const differences = [UNSPLIT_LIST, ...(differencesBetween(actual, match) ?? [])]
      const replacement = listed.includes(actual) ? listed : listed.map((item) => (item === match ? actual : item))
      return [{ candidate, differences, replacement, label: 'Split the list' }]
    }
    const differences = differencesBetween(actual, candidate)
    if (!differences?.length) return []
    return [{ candidate, differences, replacement: [actual], label: labelFor(actual, candidate) }]
  })
  return misses.sort((a, b) => a.differences.length - b.differences.length)[0]
}
