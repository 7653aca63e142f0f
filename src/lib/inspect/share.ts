import { toBase64url, utf8 } from '../text/bytes.ts'
import { SIGNATURE_LEFT_OUT } from '../jwt/verify/signature-shape.ts'
import { decodeAny } from './vendors.ts'
import { redact } from '../text/redact.ts'

/** A token as it may be handed to others. Only a signed JWT can be: any other token is a secret as a whole. */
export function shareableToken(text: string, withSignature: boolean): string | undefined {
  const { format, claims, headerText, payloadText } = decodeAny(text)
  if (format !== 'jws' || !claims || text.startsWith('{')) return undefined
  if (withSignature) return text
  const parts = [headerText, payloadText].map((part) => toBase64url(utf8(redact(part ?? ''))))
  return [...parts, SIGNATURE_LEFT_OUT].join('.')
}
