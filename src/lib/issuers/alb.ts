import { textOf } from '../text/json.ts'
import type { Issuer } from './issuer.ts'

/** GovCloud and China publish their keys elsewhere. */
const REGION = /^arn:aws:elasticloadbalancing:([a-z]{2}-[a-z]+-\d):/

export const alb: Issuer = {
  name: 'Amazon ALB',
  recognize({ header }) {
    const signer = textOf(header.signer)
    if (!signer || !/^arn:aws[a-z-]*:elasticloadbalancing:/.test(signer)) return undefined
    const region = REGION.exec(signer)?.[1]
    const kid = textOf(header.kid) ?? ''
    return {
      sort: 'session',
      label: 'Amazon ALB user claims',
      evidence: 'signer in its header is a load balancer',
      jwksUrl:
        region && /^[\w-]+$/.test(kid) ? `https://public-keys.auth.elb.${region}.amazonaws.com/${kid}` : undefined,
    }
  },
  header: {
    signer: "The load balancer. Check that it is yours: anyone's gets a valid signature",
    client: 'Client ID at the identity provider',
    iss: 'The identity provider',
    exp: 'Expiry',
  },
}
