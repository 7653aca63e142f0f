import { clerk } from '../clerk/vendor.ts'
import { isError } from '../finding.ts'
import { generic } from '../jwt/checks/generic.ts'
import { isDpopProof } from '../jwt/forms/marks.ts'
import type { DecodedToken, Recognition } from '../jwt/types.ts'
import type { Vendor } from '../jwt/vendor.ts'
import type { ProfileRules } from '../jwt/verify/types.ts'
import { show } from '../text/wording.ts'
import { tinybird } from '../tinybird/token/vendor.ts'
import type { Profile } from './types.ts'
import { firstAnswer, VENDORS } from './vendors.ts'

export interface Classification {
  recognition: Recognition
  /** Whose token it is. */
  vendor?: Vendor
  profile: Profile
  rules: ProfileRules
  /** The vendor whose advice applies. */
  adviser?: Vendor
}

const BACKENDS: Partial<Record<Profile, Vendor>> = { clerk, tinybird }
const VENDOR_CHECKS = VENDORS.flatMap(({ checks = [] }) => checks)
const GENERIC: ProfileRules = {
  ...generic,
  checks: (subject) => [...generic.checks(subject), ...(subject.token.format === 'opaque' ? [] : VENDOR_CHECKS)],
}

function byFormat(token: DecodedToken): Recognition {
  if (token.format === 'opaque') return token.recognition
  if (token.format === 'jwe') {
    const evidence = `the header names a content encryption, ${show(token.header.enc)}`
    return { kind: 'jwe', label: 'Encrypted token (JWE)', evidence }
  }
  if (token.presented) return { kind: 'jwt', label: 'SD-JWT', evidence: 'disclosures follow it, each after a ~' }
  if (isDpopProof(token)) return { kind: 'jwt', label: 'DPoP proof', evidence: 'typ is "dpop+jwt"' }
  if (token.claims) return { kind: 'jwt', label: 'JWT', evidence: 'its payload is JSON with no mark of a known issuer' }
  if (token.problems.some(isError)) return { kind: 'jwt', label: 'Broken JWT', evidence: 'it is shaped like one' }
  return {
    kind: 'jws',
    label: 'Signed content (JWS)',
    evidence: 'it is signed, but its payload is not a set of claims',
  }
}

/** A plain JWT is for some other backend than its issuer's own. */
function ownProfile({ kind }: Recognition, vendor: Vendor | undefined): Profile {
  if (kind === 'jwt') return 'generic'
  if (vendor === clerk) return 'clerk'
  return vendor === tinybird ? 'tinybird' : 'generic'
}

/** Says what a token claims to be, and whose rules judge it. Nothing here depends on its signature. */
export function classify(token: DecodedToken, source: string, chosen: Profile | 'auto' = 'auto'): Classification {
  const known = firstAnswer((vendor) => {
    const recognition = vendor.recognize(token, source)
    return recognition && { recognition, vendor }
  })
  const recognition = known
    ? { ...known.recognition, kind: known.recognition.kind ?? byFormat(token).kind }
    : byFormat(token)
  const own = ownProfile(recognition, known?.vendor)
  const profile = chosen === 'auto' ? own : chosen
  const owner = BACKENDS[profile]
  const rules = owner?.backend ?? GENERIC
  const assumed = profile === own ? undefined : rules.assume?.(token)
  if (assumed)
    return {
      recognition: { ...assumed, jwksUrl: known?.vendor === owner ? recognition.jwksUrl : undefined },
      vendor: owner,
      profile,
      rules,
      adviser: owner,
    }
  return { recognition, vendor: known?.vendor, profile, rules, adviser: owner ?? known?.vendor }
}
