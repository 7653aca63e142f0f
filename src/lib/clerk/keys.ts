import { info, warning, type Finding } from '../finding.ts'
import type { Instance, KeyReader } from '../jwt/keys/types.ts'
import { base64ToText } from '../text/bytes.ts'
import { mask } from '../text/wording.ts'

export function readPublishableKey(text: string): Instance | undefined {
  const [, mode, encoded = ''] = /^pk_(test|live)_([\w+/-]+={0,2})$/.exec(text) ?? []
  const host = /^([\w.:-]+)\$$/.exec(base64ToText(encoded) ?? '')?.[1]
  if (!host) return undefined
  return {
    publishableKey: text,
    environment: mode === 'live' ? 'production' : 'development',
    issuer: `https://${host}`,
  }
}

export const readClerkKey: KeyReader = (text) => {
  const instance = readPublishableKey(text)
  if (instance) return { instance }
  if (!/^sk_(test|live)_/.test(text)) return undefined
  const message = `${mask(text)} is a Clerk secret key. It calls Clerk's API and does not verify tokens.`
  return { finding: info('secret-key', message, "Use the JWKS public key from the dashboard's API keys page.") }
}

const ROTATE = 'If it was shared or logged, rotate it.'

export function warnOfSecret(secret: string, source: string): Finding {
  const found = `${mask(secret)}${source && ` in ${source}`}`
  if (secret.startsWith('whsec_'))
    return warning(
      'webhook-secret',
      `${found} is a webhook signing secret, not a token.`,
      `It belongs in the Webhook panel. ${ROTATE}`,
    )
  const vendor = /stripe/i.test(source) ? 'Stripe' : 'Clerk'
  const environment = secret.startsWith('sk_live_') ? 'production' : 'development'
  return warning(
    'secret-key',
    `${found} is a ${vendor} secret key for ${environment}, not a token.`,
    `It must stay on your server. ${ROTATE}`,
  )
}
