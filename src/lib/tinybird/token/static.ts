import { error, info } from '../../finding.ts'
import { throwawaySecret } from '../../jwt/keys/throwaway.ts'
import type { OpaqueToken } from '../../jwt/types.ts'
import { base64ToText, toBase64url, utf8 } from '../../text/bytes.ts'
import { parseObject } from '../../text/json.ts'

const STATIC_SIGNATURE_LENGTH = 43
const recognition = {
  kind: 'tinybird_static',
  label: 'Tinybird static token',
  evidence: 'it is "p." followed by base64 JSON',
}
const limit = info(
  'token-opaque',
  "A static token names its workspace and region. Only Tinybird knows its scopes, and whether it's still valid.",
  'List its scopes with "tb token ls" or on the Tokens page of the workspace.',
)

export const isStaticToken = (text: string) => /^p\.eyJ[\w-]+={0,2}\.[\w-]+={0,2}$/.test(text)

export function decodeStaticToken(text: string): OpaqueToken | undefined {
  if (!text.startsWith('p.eyJ')) return undefined
  const [, body = '', signature] = text.split('.')
  const payloadText = base64ToText(body)
  const claims = parseObject(payloadText)
  const cut = error(
    'token-truncated',
    `This static token is incomplete: it should be "p.", a JSON part, a dot and a signature of ${STATIC_SIGNATURE_LENGTH} characters.`,
    'Copy the whole token again.',
  )
  const problems = claims && signature ? [] : [cut]
  return { format: 'opaque', recognition, limit, text, header: {}, payloadText, claims, problems }
}

const THROWAWAY_HOST = 'example'

export const isThrowawayAdminToken = (text: string) => decodeStaticToken(text)?.claims?.host === THROWAWAY_HOST

/** A random token in the shape of a workspace's admin token. */
export function throwawayAdminToken(workspace: string): string {
  const body = toBase64url(utf8(JSON.stringify({ u: workspace, id: crypto.randomUUID(), host: THROWAWAY_HOST })))
  return `p.${body}.${throwawaySecret(STATIC_SIGNATURE_LENGTH)}`
}
