import type { JWK } from 'jose'
import { error, info, warning, type Finding } from '../../finding.ts'
import { fromBase64, toBase64, toBase64url } from '../../text/bytes.ts'
import { decodeFile } from '../../text/file.ts'
import { isObject } from '../../text/json.ts'
import { count, show } from '../../text/wording.ts'
import { declaredSize, readDer } from './der.ts'
import { splitKeyText, type Piece } from './pieces.ts'
import { ambiguousSecret, labelFaults, reportRepairs, secretFaults } from './repairs.ts'
import { secretBytes } from './secret.ts'
import type { Key, KeyReader, Keyring, SecretEncoding } from './types.ts'

const MAX_KEY_TEXT = 1_000_000
const MAX_KEYS = 500
const PRIVATE_MEMBERS = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'oth', 'priv']
const REQUIRED_MEMBERS = new Map([
  ['RSA', ['n', 'e']],
  ['EC', ['crv', 'x', 'y']],
  ['OKP', ['crv', 'x']],
  ['AKP', ['alg', 'pub']],
  ['oct', ['k']],
])

function unreadable(title: string, cause: string): Finding {
  return warning('key-unreadable', `${title} can't be read. ${cause}`, 'Copy the whole key again from its source.')
}

function addKey(ring: Keyring, title: string, key: Omit<Key, 'index'>) {
  const { jwk } = key
  if (jwk.d === undefined && jwk.priv === undefined) {
    ring.keys.push({ ...key, index: ring.keys.length })
    return
  }
  const publicJwk = Object.fromEntries(Object.entries(jwk).filter(([member]) => !PRIVATE_MEMBERS.includes(member)))
  ring.keys.push({ ...key, index: ring.keys.length, jwk: publicJwk, privateJwk: jwk })
  ring.findings.push(
    warning(
      'key-is-private',
      `${title} is a private key. Signatures are checked with its public half.`,
      'A verifier needs only the public key: keep the private one with the signer.',
    ),
  )
}

function whyNotDer(der: Uint8Array | undefined, label: string | undefined): string {
  if (label && /OPENSSH|PGP|REQUEST|DSA/.test(label)) return `${show(label)} is not a format that JWTs use.`
  const size = der && declaredSize(der)
  if (!der || !size) return 'Its body is not the base64 of a key: characters are missing or have been added.'
  if (size > der.length) return `It is cut short: ${der.length} of its ${count(size, 'byte')} are here.`
  return 'It is damaged, or of a type that Web Crypto lacks here (such as Brainpool curves or RSA-PSS parameters).'
}

async function addDer(ring: Keyring, title: string, piece: Piece & { type: 'der' }) {
  const der = fromBase64(piece.base64)
  const key = der && (await readDer(der))
  if (!key) {
    ring.findings.push(unreadable(title, whyNotDer(der, piece.label)))
    return
  }
  addKey(ring, title, { ...key, name: piece.name })
  ring.findings.push(...reportRepairs(title, [...(piece.faults ?? []), ...labelFaults(piece.label, key.form)]))
}

async function addSsh(ring: Keyring, title: string, { base64, name }: Piece & { type: 'ssh' }) {
  const jwk = (await import('./ssh.ts')).readSshKey(base64)
  if (typeof jwk === 'string') ring.findings.push(unreadable(title, jwk))
  else addKey(ring, title, { form: 'SSH', name, jwk })
}

function whyNotJwk(jwk: unknown): string | undefined {
  if (!isObject(jwk)) return 'It is not a JSON object.'
  const required = REQUIRED_MEMBERS.get(jwk.kty as string)
  if (!required) return `Its kty is ${show(jwk.kty)}, not RSA, EC, OKP, AKP or oct.`
  const broken = required.find((member) => typeof jwk[member] !== 'string' || !/^[\w+/-]+={0,2}$/.test(jwk[member]))
  if (broken) return `Its "${broken}" is ${broken in jwk ? 'not base64url' : 'missing'}.`
  return jwk.kid === undefined || typeof jwk.kid === 'string' ? undefined : 'Its "kid" is not a string.'
}

function addJwk(ring: Keyring, title: string, { jwk, inSet, name, faults }: Piece & { type: 'jwk' }) {
  const cause = whyNotJwk(jwk)
  if (cause) {
    ring.findings.push(unreadable(title, cause))
    return
  }
  addKey(ring, title, { form: inSet ? 'JWKS' : 'JWK', name, jwk: jwk as JWK })
  ring.findings.push(...reportRepairs(title, faults))
}

function addText(ring: Keyring, piece: Piece & { type: 'text' }, encoding: SecretEncoding) {
  const { text, verbatim, name, faults = [] } = piece
  if (/^https?:\/\/\S+$/.test(text) && /jwks|certs|keys/i.test(text)) {
    const action = { type: 'offer-jwks', url: text, label: 'Fetch it…' } as const
    ring.findings.push(info('key-is-url', 'This is the address of a key set, not a key.', '', action))
    return
  }
  if (/^eyJ[\w-]+\.eyJ[\w-]+\.[\w-]+$/.test(text)) {
    ring.findings.push(
      warning('key-is-token', `${name ?? 'This key'} looks like a JWT.`, 'A token to inspect belongs in Token.'),
    )
  }
  const bytes = secretBytes(text, encoding)
  if (!bytes) {
    const action = { type: 'secret-encoding', encoding: 'text', label: 'Read it as text' } as const
    ring.findings.push(warning('key-unreadable', `${name ?? 'The secret'} is not ${encoding}.`, '', action))
    return
  }
  const jwk = { kty: 'oct', k: toBase64url(bytes) }
  addKey(ring, '', { form: `secret as ${encoding}`, name, jwk, secret: { text, verbatim, encoding } })
  const repairs = reportRepairs(name ?? 'The secret', [...faults, ...secretFaults(text, verbatim)])
  for (const repair of repairs)
    ring.findings.push({ ...repair, headline: 'Your server may read its secret differently.' })
  if (encoding === 'text') ring.findings.push(...ambiguousSecret(name ?? 'The secret', text))
}

/** Reads every key in the texts. `readVendorKey` keeps a vendor's own keys from being taken for secrets. */
export async function buildKeyring(
  texts: readonly string[],
  encoding: SecretEncoding,
  readVendorKey: KeyReader,
): Promise<Keyring> {
  const ring: Keyring = { keys: [], instances: [], findings: [] }
  const refuse = (message: string) => ({
    ...ring,
    findings: [error('input-too-large', message, 'Paste only the keys.')],
  })
  if (texts.some(({ length }) => length > MAX_KEY_TEXT)) return refuse('The key text is over 1 MB, the limit.')
  const pieces = texts.flatMap(splitKeyText)
  if (pieces.length > MAX_KEYS) return refuse(`The key text holds more than ${MAX_KEYS} keys, the limit.`)

  for (const [i, piece] of pieces.entries()) {
    const title = piece.name ?? (pieces.length > 1 ? `Key ${i + 1}` : 'The key')
    if (piece.type === 'der') await addDer(ring, title, piece)
    else if (piece.type === 'ssh') await addSsh(ring, title, piece)
    else if (piece.type === 'text') {
      const claimed = readVendorKey(piece.text)
      if (claimed?.instance) ring.instances.push(claimed.instance)
      if (claimed?.finding) ring.findings.push(claimed.finding)
      if (!claimed) addText(ring, piece, encoding)
    } else if (piece.type === 'unreadable') ring.findings.push(unreadable(title, piece.cause))
    else addJwk(ring, title, piece)
  }
  return ring
}

/** A key file as text for the Key box. A binary DER file becomes its base64; another binary file is no key. */
export function keyFileText(bytes: Uint8Array): string | undefined {
  const { text, doubt } = decodeFile(bytes)
  if (doubt && declaredSize(bytes) === bytes.length) return toBase64(bytes)
  return doubt === 'binary' ? undefined : text
}
