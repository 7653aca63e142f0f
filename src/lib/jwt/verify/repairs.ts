import type { JWK } from 'jose'
import { error, warning, type Finding } from '../../finding.ts'
import {
  base64ToText,
  digestOf,
  fromBase64,
  fromHex,
  toBase64,
  toBase64url,
  utf8,
  type Bytes,
} from '../../text/bytes.ts'
import { count } from '../../text/wording.ts'
import { elementsIn, INTEGER, SEQUENCE } from '../keys/asn1.ts'
import { fits, nameOf, SIGNING_ALGORITHMS } from '../keys/choose.ts'
import { plausibleEncodings, secretBytes } from '../keys/secret.ts'
import type { Key } from '../keys/types.ts'
import { attempt, secretJwk, type Job } from './attempt.ts'

/** What the signer may have had in place of what the verifier has, and what to say if that verifies. */
interface Repair {
  header?: string
  payload?: string
  signature?: string
  alg?: string
  secret?: Bytes
  finding: Finding
}

type Repairs = (job: Job, key: Key) => Repair[] | Promise<Repair[]>

const MAX_KEYS = 10
const SAME_SECRET = 'Signer and verifier must decode the secret in the same way.'
const unpadded = (part: string) => part.replace(/={1,2}$/, '')
const padded = (part: string) => part.padEnd(Math.ceil(part.length / 4) * 4, '=')

const hashedNonce: Repairs = async ({ entry }) => {
  const { nonce } = entry.header
  const text = base64ToText(entry.protected ?? '')
  if (typeof nonce !== 'string' || !text) return []
  const hash = await digestOf(nonce)
  const finding = warning(
    'signature-nonce-hashed',
    "The signature is valid once the header's nonce is replaced by its SHA-256 hash. No standard library does that: the issuer means this token for its own API alone.",
    'Ask the issuer for a token whose audience is your API.',
  )
  return [{ header: toBase64url(utf8(text.replace(JSON.stringify(nonce), `"${hash}"`))), finding }]
}

const padding: Repairs = ({ entry, token }) => {
  const [header, payload] = [entry.protected ?? '', token.payload ?? '']
  const stripped = warning(
    'signature-padding',
    'The signature is valid with "=" padding put back: the token was signed with padding, which was stripped later.',
    'Verify the token exactly as it was issued, with a library that takes padding.',
  )
  const added = warning(
    'signature-padding',
    'The signature is valid without the "=" padding, which was added after signing.',
    'Verify the token exactly as it was issued.',
  )
  return [unpadded(header), padded(header)]
    .flatMap((each) => [unpadded(payload), padded(payload)].map((other) => ({ header: each, payload: other })))
    .filter((parts) => parts.header !== header || parts.payload !== payload)
    .map((parts) => ({
      ...parts,
      finding: parts.header.length > header.length || parts.payload.length > payload.length ? stripped : added,
    }))
}

const derSignature: Repairs = ({ entry, alg }, { jwk }) => {
  const [sequence] = elementsIn(fromBase64(entry.signature))
  if (jwk.kty !== 'EC' || sequence?.tag !== SEQUENCE) return []
  const size = SIGNING_ALGORITHMS.get(alg)!.signatureBytes! / 2
  const integers = elementsIn(sequence.body).filter(({ tag }) => tag === INTEGER)
  if (integers.length !== 2) return []
  const joined = integers.flatMap(({ body }) => [...new Uint8Array(size), ...body].slice(-size))
  const finding = warning(
    'signature-der',
    'The signature is valid, but in DER form, which JWT libraries refuse.',
    'Have the signer write r and s joined (IEEE P1363 encoding).',
  )
  return [{ signature: toBase64url(Uint8Array.from(joined)), finding }]
}

const signatureAsText: Repairs = ({ entry }) => {
  const inner = base64ToText(entry.signature)?.trim() ?? ''
  const forms = {
    'in hex': fromHex(entry.signature),
    'in hex and then in base64url': fromHex(inner),
    'in base64 twice over': fromBase64(inner),
  }
  return Object.entries(forms).flatMap(([form, bytes]) => {
    const message = `The signature is valid, but written ${form}.`
    const finding = warning(
      'signature-encoding',
      message,
      "Have the signer write the signature's raw bytes as base64url.",
    )
    return bytes?.length ? [{ signature: toBase64url(bytes), finding }] : []
  })
}

const otherAlgorithm: Repairs = ({ alg }, key) =>
  [...SIGNING_ALGORITHMS]
    .filter(([other, type]) => other !== alg && !type.crv && fits(key, type))
    .map(([other]) => ({
      alg: other,
      finding: warning(
        'signature-other-algorithm',
        `The signature is valid as ${other}, but is checked as ${alg}.`,
        `Have the signer use ${alg}.`,
      ),
    }))

const secretEncoding: Repairs = (_, { secret }) =>
  (secret ? plausibleEncodings(secret.text) : [])
    .filter((encoding) => encoding !== secret!.encoding)
    .map((encoding) => {
      const message = `The signature is valid if the secret is read as ${encoding} instead of ${secret!.encoding}.`
      const action = { type: 'secret-encoding', encoding, label: `Read it as ${encoding}` } as const
      return {
        secret: secretBytes(secret!.text, encoding),
        finding: warning('secret-encoding', message, SAME_SECRET, action),
      }
    })

/** Java's old base64 decoder, which jjwt used for a secret in a String, skips what isn't base64 and an unfinished last group. */
const lenientBase64: Repairs = (_, { secret }) => {
  const letters = secret?.text.replace(/[^A-Za-z\d+/]/g, '') ?? ''
  const kept = letters.slice(0, letters.length - (letters.length % 4))
  const bytes = fromBase64(kept)
  if (!secret || !bytes?.length) return []
  const dropped = count(secret.text.length - kept.length, 'character')
  const message = `The signer decoded the secret as base64, and dropped ${dropped} that didn't fit. jjwt does that with a secret given as a String.`
  return [
    {
      secret: bytes,
      finding: warning('secret-encoding', message, `Give the signer the secret's bytes. ${SAME_SECRET}`),
    },
  ]
}

const secretEncodedAgain: Repairs = (_, { secret }) => {
  if (!secret) return []
  const units = secret.text.split('').map((unit) => unit.charCodeAt(0))
  const forms = {
    'the base64 text of the secret': utf8(toBase64(utf8(secret.text))),
    'the secret in UTF-16': Uint8Array.from(units.flatMap((unit) => [unit & 0xff, unit >> 8])),
  }
  return Object.entries(forms).map(([form, bytes]) => ({
    secret: bytes,
    finding: warning('secret-encoding', `The signer used ${form} as its key.`, SAME_SECRET),
  }))
}

const secretWhitespace: Repairs = (_, { secret }) => {
  if (!secret) return []
  const { text } = secret
  const slips = {
    'a line break at its end': [`${text}\n`, `${text}\r\n`, `${text}\r`],
    'a space beside it': [`${text} `, ` ${text}`],
    'quotes around it': [`"${text}"`, `'${text}'`],
    'a byte order mark before it': [`\ufeff${text}`],
  }
  return Object.entries(slips).flatMap(([slip, texts]) => {
    const message = `The signer's copy of the secret has ${slip}.`
    const finding = warning('secret-whitespace', message, 'Trim it where the signer reads it.')
    return texts.map((each) => ({ secret: utf8(each), finding }))
  })
}

/** What is known to break a good signature. */
const REPAIRS = [
  hashedNonce,
  padding,
  derSignature,
  signatureAsText,
  secretEncoding,
  secretWhitespace,
  secretEncodedAgain,
  lenientBase64,
  otherAlgorithm,
]

async function verifies({ token, entry, alg, rules }: Job, jwk: JWK, repair: Repair): Promise<boolean> {
  const repaired = {
    token: { ...token, payload: repair.payload ?? token.payload },
    entry: { ...entry, protected: repair.header ?? entry.protected, signature: repair.signature ?? entry.signature },
    alg: repair.alg ?? alg,
    rules,
  }
  return (await attempt(repaired, repair.secret ? secretJwk(repair.secret) : jwk)) === true
}

function failureDespite({ secret, finding }: Repair, key: Key): Finding {
  const which = key.secret ? 'secret' : `key (${nameOf(key)})`
  const message = secret
    ? 'The signature does not verify with the secret as given: the signer read the same secret differently.'
    : `The signature does not verify as it stands, though the ${which} is the right one.`
  return error('token-invalid-signature', message, finding.fix)
}

/** The failure and its cause, if one repair makes the signature verify with one of the keys. */
export async function findRepair(job: Job, keys: Key[]): Promise<Finding[] | undefined> {
  for (const key of keys.slice(0, MAX_KEYS)) {
    for (const repairs of REPAIRS) {
      for (const repair of await repairs(job, key)) {
        if (!(await verifies(job, key.jwk, repair))) continue
        return [failureDespite(repair, key), repair.finding]
      }
    }
  }
  return undefined
}
