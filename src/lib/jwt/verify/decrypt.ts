import { errors, flattenedDecrypt, type FlattenedJWE } from 'jose'
import { error, info, warning, type Finding } from '../../finding.ts'
import { importFor, nameOf } from '../keys/choose.ts'
import { plausibleEncodings, secretBytes } from '../keys/secret.ts'
import type { Key } from '../keys/types.ts'
import { base64ToText, fromUtf8 } from '../../text/bytes.ts'
import { parseObject, printed, textOf, type JsonObject } from '../../text/json.ts'
import { show } from '../../text/wording.ts'
import { readPayloadText } from '../decode.ts'
import { malformed } from '../segment.ts'
import type { EncryptedToken } from '../types.ts'
import { unsupported } from './signature.ts'
import type { SignatureResult } from './types.ts'

/** The count comes from the token, so without a cap a pasted token could keep the worker busy for hours. */
const MAX_PBES2_COUNT = 1_000_000
const MAX_RECIPIENTS = 20
const KEY_TYPES: [RegExp, string[], string][] = [
  [/^RSA-OAEP(-256|-384|-512)?$/, ['RSA'], "the recipient's RSA private key"],
  [/^ECDH-ES(\+A\d{3}KW)?$/, ['EC', 'OKP'], "the recipient's private key"],
  [/^(dir|A\d{3}(GCM)?KW)$/, ['oct'], 'the shared secret'],
  [/^PBES2-HS\d{3}\+A\d{3}KW$/, ['oct'], 'the password'],
]

type Outcome = { plaintext: Uint8Array; key: Key } | { problem: Finding }

async function tryKey(
  jwe: FlattenedJWE,
  header: JsonObject,
  key: Key | Uint8Array,
): Promise<Uint8Array | Finding | undefined> {
  const alg = String(header.alg)
  try {
    const material = key instanceof Uint8Array ? key : await importFor(key.privateJwk ?? key.jwk, alg)
    return (await flattenedDecrypt(jwe, material, { keyManagementAlgorithms: [alg], maxPBES2Count: MAX_PBES2_COUNT }))
      .plaintext
  } catch (cause) {
    const message = cause instanceof Error ? cause.message : ''
    if (/extension header/i.test(message))
      return warning('crit-unsupported', `crit lists ${show(header.crit)}, which is not known here.`)
    if (cause instanceof errors.JOSENotSupported || /not supported|unsupported/i.test(message)) {
      return unsupported(`${alg} with ${printed(header.enc)}`)
    }
    if (/p2c|decompress/i.test(message)) return warning('input-too-large', `The token is not decrypted: ${message}.`)
    const isAboutKey = /key length|Content Encryption Key/i.test(message)
    return cause instanceof errors.JWEInvalid && !isAboutKey ? malformed(`${message}.`) : undefined
  }
}

async function otherEncoding(jwe: FlattenedJWE, header: JsonObject, { secret }: Key): Promise<Finding | undefined> {
  for (const encoding of secret ? plausibleEncodings(secret.text) : []) {
    if (encoding === secret?.encoding) continue
    if (!((await tryKey(jwe, header, secretBytes(secret!.text, encoding)!)) instanceof Uint8Array)) continue
    const action = { type: 'secret-encoding', encoding, label: `Read it as ${encoding}` } as const
    return warning('secret-encoding', `The token decrypts if the secret is read as ${encoding}.`, '', action)
  }
  return undefined
}

async function decryptFor(jwe: FlattenedJWE, keys: Key[]): Promise<Outcome> {
  const header: JsonObject = {
    ...jwe.header,
    ...jwe.unprotected,
    ...parseObject(base64ToText(textOf(jwe.protected) ?? '')),
  }
  const [, types, need] = KEY_TYPES.find(([pattern]) => pattern.test(textOf(header.alg) ?? '')) ?? []
  if (!types) return { problem: unsupported(header.alg) }
  const usable = keys.filter(({ jwk, privateJwk }) => types.includes(jwk.kty!) && (privateJwk || jwk.kty === 'oct'))
  if (usable.length === 0)
    return { problem: info('key-missing', 'The payload is encrypted.', `Paste ${need} into Key.`) }

  let problem: Finding | undefined
  for (const key of usable) {
    const result = await tryKey(jwe, header, key)
    if (result instanceof Uint8Array) return { plaintext: result, key }
    problem ??= result ?? (await otherEncoding(jwe, header, key))
  }
  const message = 'The token does not decrypt with your keys.'
  return {
    problem:
      problem ??
      error('decryption-failed', message, `It was made for another key, or changed afterwards. Use ${need}.`),
  }
}

/** Decrypts for the first recipient that a key fits. That shows the content is whole, but not who wrote it. */
export async function decrypt(
  token: EncryptedToken,
  keys: Key[],
): Promise<{ token: EncryptedToken; signature: SignatureResult }> {
  const problems: Finding[] = []
  const { recipients = [], ...shared } = token.jwe ?? {}
  for (const recipient of recipients.slice(0, MAX_RECIPIENTS)) {
    const outcome = await decryptFor({ ...shared, ...recipient } as FlattenedJWE, keys)
    if ('problem' in outcome) {
      problems.push(outcome.problem)
      continue
    }
    const content = readPayloadText(fromUtf8(outcome.plaintext), token.header)
    const message = `Decrypted with ${nameOf(outcome.key)}. Encryption is not a signature, so who wrote the content is unverified.`
    return {
      token: { ...token, ...content, problems: [...token.problems, ...content.problems] },
      signature: { status: 'unchecked', findings: [info('token-decrypted', message)] },
    }
  }
  return { token, signature: { status: 'unchecked', findings: problems } }
}
