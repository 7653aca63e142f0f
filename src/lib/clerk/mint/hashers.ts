import { error, info, type Finding } from '../../finding.ts'
import { closest, show } from '../../text/wording.ts'

const BASE64 = String.raw`(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{4}|[A-Za-z\d+/]{3}=?|[A-Za-z\d+/]{2}(?:==)?)`
const HEX = String.raw`(?:[\da-fA-F]{2})+`
const BCRYPT = String.raw`\$2[abxy]?\$\d\d\$[./A-Za-z\d]{53}`
const argon2 = (variant: string): [string, string] => [
  String.raw`\$${variant}(?:\$v=\d+)?\$[mtp]=\d+,[mtp]=\d+,[mtp]=\d+\$${BASE64}\$${BASE64}`,
  `$${variant}$v=19$m=…,t=…,p=…$salt$hash`,
]

/** Each hasher's digest, as a pattern and in words. */
const FORMATS: Record<string, [pattern: string, shape: string]> = {
  argon2i: argon2('argon2i'),
  argon2id: argon2('argon2id'),
  awscognito: ['awscognito#[^#]+#[^#]+#.+', 'awscognito#pool#client#identifier'],
  bcrypt: [BCRYPT, '$2b$cost$ and 53 characters'],
  bcrypt_peppered: [String.raw`${BCRYPT}\$.+`, 'a bcrypt digest, then $pepper'],
  bcrypt_sha256_django: [String.raw`bcrypt_sha256\$${BCRYPT}`, 'bcrypt_sha256$, then a bcrypt digest'],
  md5: [String.raw`[\da-fA-F]{32}`, '32 hex digits'],
  pbkdf2_sha1: [String.raw`pbkdf2_sha1\$\d+\$[^$]+\$${HEX}(?:\$\d+)?`, 'pbkdf2_sha1$iterations$salt$hex hash'],
  pbkdf2_sha256: [
    String.raw`pbkdf2_sha256\$\d+\$${BASE64}\$${BASE64}`,
    'pbkdf2_sha256$iterations$base64 salt$base64 hash',
  ],
  pbkdf2_sha256_django: [String.raw`pbkdf2_sha256\$\d+\$[^$]+\$${BASE64}`, 'pbkdf2_sha256$iterations$salt$base64 hash'],
  pbkdf2_sha512: [String.raw`pbkdf2_sha512\$\d+\$[^$]+\$[^$]+`, 'pbkdf2_sha512$iterations$salt$hash'],
  phpass: [String.raw`\$P\$[./A-Za-z\d]{31}`, '$P$ and 31 characters'],
  scrypt_firebase: [
    String.raw`(?:[\w+/-]+={0,2}\$){4}\d+\$\d+`,
    'hash$salt$signer key$salt separator$rounds$memory cost',
  ],
  scrypt_werkzeug: [String.raw`\$?scrypt(?::\d+){0,3}\$[^$]+\$[\w+/]+={0,2}`, 'scrypt:N:r:p$salt$hash'],
  sha256: [String.raw`[\da-fA-F]{64}`, '64 hex digits'],
}

const HASHERS = Object.keys(FORMATS)

/** Checks the form only. No message repeats the digest. */
export function checkDigest(digest: unknown, hasher: unknown): Finding[] {
  if (digest == null)
    return hasher == null ? [] : [error('digest-missing', 'passwordHasher is set, but there is no passwordDigest.')]
  const fitting = HASHERS.filter(
    (name) => typeof digest === 'string' && digest.length < 2000 && new RegExp(`^${FORMATS[name]![0]}$`).test(digest),
  )
  const fix = fitting.length > 0 ? `It would fit ${fitting.join(' or ')}.` : "It doesn't fit any hasher that we know."
  if (hasher == null) return [error('hasher-missing', 'A passwordDigest needs a passwordHasher.', fix)]
  if (typeof hasher !== 'string' || !HASHERS.includes(hasher)) {
    const meant = closest(String(hasher), HASHERS)
    return [
      error(
        'hasher-unknown',
        `We don't know the hasher ${show(hasher)}.${meant ? ` Did you mean ${meant}?` : ''}`,
        fix,
      ),
    ]
  }
  if (!fitting.includes(hasher))
    return [error('digest-format', `A digest for ${hasher} is ${FORMATS[hasher]![1]}, and this one is not.`, fix)]
  if (hasher === 'md5' || hasher === 'sha256')
    return [info('hasher-insecure', `${hasher} is insecure. Clerk moves the user to bcrypt at the first sign-in.`)]
  if (fitting.length === 1) return []
  return [
    info(
      'hasher-ambiguous',
      `The digest fits ${fitting.join(' and ')}, which read the salt differently.`,
      'If it comes from Django, use pbkdf2_sha256_django.',
    ),
  ]
}
