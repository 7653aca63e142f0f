import type { Finding } from '../../finding.ts'
import type { TokenReport } from '../types.ts'

type Role = Pick<Finding, 'about' | 'explains'>

const TIMES = ['exp', 'nbf', 'iat']
const WRONG_KEY = ['signature', 'kid', 'key']
const SIGNATURE_REPAIR = { about: 'signature', explains: ['signature'] }
const OTHER_INSTANCE = { explains: [...WRONG_KEY, 'iss'] }

/** What a finding is about and what it explains, where neither it nor its check says so. */
const ROLES: Record<string, Role> = {
  'token-expired': { about: 'exp' },
  'token-not-active-yet': { about: 'nbf' },
  'token-iat-in-the-future': { about: 'iat' },
  'token-invalid-algorithm': { about: 'alg' },
  'token-invalid-signature': { about: 'signature' },
  'token-malformed': { about: 'format', explains: ['format', 'signature'] },
  'token-truncated': { about: 'format', explains: ['format', 'signature'] },
  'token-padded': { about: 'format', explains: ['format'] },
  'payload-compressed': { about: 'format', explains: ['format'] },
  'payload-not-json': { about: 'format', explains: ['format'] },
  'signature-length': { about: 'format', explains: ['format', 'signature'] },
  'signature-nonce-hashed': SIGNATURE_REPAIR,
  'signature-padding': SIGNATURE_REPAIR,
  'signature-der': SIGNATURE_REPAIR,
  'signature-encoding': SIGNATURE_REPAIR,
  'signature-other-algorithm': SIGNATURE_REPAIR,
  'secret-encoding': SIGNATURE_REPAIR,
  'secret-whitespace': SIGNATURE_REPAIR,
  'kid-not-found': { about: 'kid', explains: WRONG_KEY },
  'key-type-mismatch': { about: 'key', explains: [...WRONG_KEY, 'alg'] },
  'key-use-mismatch': { about: 'key', explains: [...WRONG_KEY, 'alg'] },
  'key-form': { about: 'key', explains: WRONG_KEY },
  'key-size': { about: 'key', explains: WRONG_KEY },
  'key-too-small': { about: 'key', explains: ['key'] },
  'secret-too-short': { about: 'key', explains: ['key'] },
  'key-unreadable': { about: 'key', explains: ['key', 'signature'] },
  'key-escaped-newlines': { about: 'key', explains: ['key', 'signature'] },
  'key-repaired': { about: 'key', explains: ['key'] },
  'key-is-private': { about: 'key', explains: ['key'] },
  'instance-mismatch': OTHER_INSTANCE,
  'environment-mismatch': OTHER_INSTANCE,
  'time-in-milliseconds': { explains: TIMES },
  'time-never-valid': { about: 'exp', explains: ['exp'] },
  'lifetime-too-short': { about: 'exp', explains: ['exp'] },
  'sub-not-a-string': { about: 'sub', explains: ['sub'] },
  'aud-missing': { about: 'aud', explains: ['aud'] },
  'session-pending': { about: 'sts', explains: ['sts'] },
  'scope-missing': { about: 'scopes', explains: ['scopes'] },
  // A cookie is often pasted without the others, so this alone shows nothing.
  'client-uat-missing': { explains: [] },
  'bearer-opaque': { explains: ['format'] },
  'authorization-empty': { about: 'transport' },
}

/** The checks that are not named after a claim or a header member. */
const CHECK_SUBJECTS: Record<string, string> = {
  Format: 'format',
  Form: 'format',
  Claims: 'format',
  Type: 'format',
  Signature: 'signature',
  jwtKey: 'key',
  'Signing token': 'key',
  Request: 'transport',
  Size: 'transport',
  DPoP: 'transport',
}

const subjectOf = (checkName = '') => CHECK_SUBJECTS[checkName] ?? (/^[a-z]/.test(checkName) ? checkName : undefined)

/** The finding with `about` and `explains` filled in. */
export function withRole(finding: Finding, checkName?: string): Finding {
  const role = ROLES[finding.code]
  const about = finding.about ?? role?.about ?? subjectOf(checkName)
  const isLostOnTheWay = about === 'transport' && finding.severity !== 'info' && finding.code !== 'logged-error'
  const explains = finding.explains ?? role?.explains ?? (isLostOnTheWay ? ['transport', 'format'] : undefined)
  return { ...finding, about, explains }
}

export const findingsWithRoles = ({ checks }: TokenReport): Finding[] =>
  checks.flatMap(({ name, findings }) => findings.map((finding) => withRole(finding, name)))
