import { utc } from '../../text/time.ts'
import { show } from '../../text/wording.ts'
import type { Rules } from '../issuer.ts'
import { logBlames, missesAudience, unmetIssuers } from '../signs.ts'

export const ALB_RULES: Rules = {
  // https://github.com/dvsekhvalnov/jose-jwt/issues/271
  'alb-padding': (subject) => {
    if (!subject.token.text.includes('=') || !logBlames(subject, 'form', 'signature')) return undefined
    return {
      about: ['format', 'signature'],
      message:
        'ALB signs its tokens with their = padding. Many libraries refuse it, and stripping it breaks the signature.',
      fix: 'Verify the text as it came, with a library that takes padding.',
    }
  },
  // https://github.com/awsdocs/elb-application-load-balancers-user-guide/blob/master/doc_source/listener-authenticate-users.md
  'alb-provider-key': ({ keyring: { keys }, jwksUrl }) => {
    if (keys.length === 0 || keys.some(({ jwk }) => jwk.kty === 'EC')) return undefined
    return {
      about: ['signature', 'kid', 'key', 'alg'],
      message: "The load balancer signed this with its own ES256 key, not with the identity provider's.",
      fix: `Use the PEM that AWS publishes for its kid${jwksUrl ? `: ${jwksUrl}` : '.'}`,
    }
  },
  // The same page lists the header's fields.
  'alb-claims-in-header': (subject) => {
    const { header, claims } = subject
    const lacksAudience = claims.aud === undefined && missesAudience(subject)
    const lacksIssuer = claims.iss === undefined && unmetIssuers(subject).length > 0
    if (!lacksAudience && !lacksIssuer) return undefined
    return {
      about: ['aud', 'iss'],
      message: `This isn't an ID token. It keeps its client (${show(header.client)}) and iss (${show(header.iss)}) in the header.`,
      fix: "Check those and signer in the header. Without signer, anyone's load balancer is let in.",
      corrects: ['token-invalid-audience', 'token-invalid-issuer'],
    }
  },
  // https://github.com/PostHog/duckgres/pull/1157
  'alb-header-expired': ({ header: { exp }, claims, nowMs, skewMs }) => {
    if (claims.exp !== undefined || typeof exp !== 'number' || exp * 1000 > nowMs - skewMs) return undefined
    return {
      about: ['exp'],
      message: `It expired at ${utc(exp * 1000)}, by the exp in its header, which most libraries do not read.`,
      fix: "Check the header's exp yourself.",
    }
  },
}
