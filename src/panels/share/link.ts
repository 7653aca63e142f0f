import { clock } from '../../ui/clock.svelte.ts'
import { notices } from '../../ui/notices.svelte.ts'
import { readUpTo } from '../../ui/stream.ts'
import { assignKnown } from '../settings.svelte.ts'
import { form } from '../token/expectations.svelte.ts'
import { showCase } from '../token/replace.svelte.ts'

/** Version 1: this as JSON, deflated, in base64url. */
export interface Shared {
  token?: string
  publicKeys?: string
  expected?: object
  /** The clock, in Unix milliseconds. */
  at?: number
  pipe?: string
  request?: string
}

const PREFIX = '#share=1.'
const MAX_BYTES = 1_000_000

export async function linkTo(shared: Shared): Promise<string> {
  const deflated = new Blob([JSON.stringify(shared)]).stream().pipeThrough(new CompressionStream('deflate-raw'))
  const binary = Array.from(new Uint8Array(await new Response(deflated).arrayBuffer()), (byte) =>
    String.fromCharCode(byte),
  )
  return (
    location.origin +
    location.pathname +
    PREFIX +
    btoa(binary.join('')).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
  )
}

async function read(fragment: string): Promise<Record<keyof Shared, unknown>> {
  if (!fragment.startsWith(PREFIX)) throw new RangeError('it is from a newer Tokenscope')
  const bytes = Uint8Array.from(atob(fragment.slice(PREFIX.length).replaceAll('-', '+').replaceAll('_', '/')), (char) =>
    char.charCodeAt(0),
  )
  const json = await readUpTo(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw')), MAX_BYTES)
  if (json === undefined) throw new RangeError('it holds more than 1 MB')
  return { ...JSON.parse(json) }
}

/** Shows what a link holds. */
export async function openLink(hash: string) {
  try {
    const { token, publicKeys, expected, at, pipe, request } = await read(hash)
    const text = (value: unknown) => (typeof value === 'string' ? value : '')
    if (text(pipe)) await (await import('../pipes/open-from-elsewhere.ts')).showPipe(text(pipe), text(request))
    if (!text(token)) return
    showCase(text(token), text(publicKeys), () => {
      assignKnown(form, expected)
      if (typeof at === 'number' && !Number.isNaN(new Date(at).getTime())) clock.pinned = at
    })
  } catch (cause) {
    const reason = cause instanceof RangeError ? cause.message : 'it is cut short or damaged'
    notices.show(`We can't open this link, because ${reason}.`)
  }
}
