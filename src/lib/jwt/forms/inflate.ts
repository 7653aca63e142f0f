import { warning } from '../../finding.ts'
import { fromBase64, fromUtf8, type Bytes } from '../../text/bytes.ts'
import { show } from '../../text/wording.ts'
import { readPayloadText } from '../decode.ts'
import type { SignedToken } from '../types.ts'

const MAX_INFLATED_BYTES = 1_000_000
/** Some signers wrap DEF in zlib's header. */
const FORMATS = new Map<unknown, CompressionFormat[]>([
  ['DEF', ['deflate-raw', 'deflate']],
  ['GZIP', ['gzip']],
])

async function inflate(bytes: Bytes, format: CompressionFormat): Promise<Uint8Array | 'too large' | undefined> {
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream(format)).getReader()
  const chunks: Bytes[] = []
  let size = 0
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      chunks.push(read.value)
      size += read.value.length
      if (size <= MAX_INFLATED_BYTES) continue
      await reader.cancel()
      return 'too large'
    }
  } catch {
    return undefined
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer())
}

/** Reads the claims of a signed token whose header has `zip`. The signature stays over the compressed bytes. */
export async function withInflatedPayload(token: SignedToken): Promise<SignedToken> {
  const { header, payload = '', problems } = token
  const formats = FORMATS.get(header.zip) ?? []
  let inflated: Awaited<ReturnType<typeof inflate>>
  for (const format of formats) inflated ??= await inflate(fromBase64(payload) ?? new Uint8Array(), format)
  if (!inflated || inflated === 'too large') {
    const unreadable = formats.length > 0 ? "it can't be unpacked" : "we don't know that method"
    const cause = inflated ? 'it unpacks to more than the limit of 1 MB' : unreadable
    const message = `The payload is compressed (zip is ${show(header.zip)}) and ${cause}, so no claim was checked.`
    return { ...token, problems: [...problems, warning('payload-not-inflated', message)] }
  }
  const content = readPayloadText(fromUtf8(inflated), header)
  const message = `The payload is compressed (zip is ${show(header.zip)}). We unpacked it, but most libraries can't, because the standard allows zip only in encrypted tokens.`
  const note = warning(
    'payload-compressed',
    message,
    'Turn compression off in the signer, unless the verifier is the same library.',
  )
  return { ...token, ...content, problems: [...problems, note, ...content.problems] }
}
