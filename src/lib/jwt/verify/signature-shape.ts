import { warning, type Finding } from '../../finding.ts'
import { bytesIn, ED448, SIGNING_ALGORITHMS } from '../keys/choose.ts'
import { fromBase64 } from '../../text/bytes.ts'
import { truncated } from '../segment.ts'

const RSA_BYTES = [128, 256, 384, 512, 1024]
const charactersFor = (bytes: number) => Math.ceil((bytes * 4) / 3)

/** Takes the signature's place in a shared token, so that it counts as unchecked and not as damaged. */
export const SIGNATURE_LEFT_OUT = 'SIGNATURE_LEFT_OUT__'

/** The source of a token that was put together from pasted claims. */
export const DECODED_CLAIMS = 'decoded claims'

/** The lengths, in characters, that signatures of this algorithm usually have. */
export function usualLengths(alg: unknown): number[] {
  const type = SIGNING_ALGORITHMS.get(alg as string)
  if (!type) return []
  if (!type.signatureBytes) return RSA_BYTES.map(charactersFor)
  return [type.signatureBytes, ...(alg === 'EdDSA' ? [ED448.signatureBytes] : [])].map(charactersFor)
}

export const isEd448 = (alg: string, signature: string) =>
  alg === 'EdDSA' && bytesIn(signature) === ED448.signatureBytes

/** Why no key could verify a signature of this length. */
export function lengthProblem(alg: string, signature: string): Finding | undefined {
  const { length } = signature.replace(/=+$/, '')
  const usual = usualLengths(alg)
  if (usual.includes(length)) return undefined
  const isRsa = SIGNING_ALGORITHMS.get(alg)?.kty === 'RSA'
  const least = usual[isRsa ? 1 : 0]!
  if (length === 0) return truncated('The signature is missing: the token stops at its second dot.')
  if (length < least) {
    return truncated(
      `The signature is cut short: ${length} characters, where ${alg} has ${isRsa ? 'at least ' : ''}${least}.`,
    )
  }
  if (isRsa) {
    const next = usual.find((other) => other > length)
    const message = `The signature has ${length} characters, which fits no usual RSA key${next ? ` (the next is ${next})` : ''}.`
    return warning('token-truncated', message, 'It may be cut short, or have other text stuck to its end.')
  }
  if (alg.startsWith('ES') && fromBase64(signature)?.[0] === 0x30) {
    return warning('signature-der', 'The signature is in DER form.', 'JWTs want r and s joined (IEEE P1363 encoding).')
  }
  const message = `The signature has ${length} characters, where ${alg} has ${least}.`
  return warning('signature-length', message, 'Check for other text stuck to its end, or a signature written in hex.')
}
