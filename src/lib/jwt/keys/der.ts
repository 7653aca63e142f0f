import { exportJWK, importPKCS8, importSPKI, importX509, type JWK } from 'jose'
import { toBase64 } from '../../text/bytes.ts'
import {
  BIT_STRING,
  contains,
  EC_PUBLIC_KEY,
  element,
  INTEGER,
  NOBLE_OIDS,
  OCTET_STRING,
  OID,
  SEQUENCE,
} from './asn1.ts'

const RSA = [OID, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 1, 1, 0x05, 0]
const CURVES = [
  [OID, 8, 0x2a, 0x86, 0x48, 0xce, 0x3d, 3, 1, 7],
  [OID, 5, 0x2b, 0x81, 4, 0, 0x22],
  [OID, 5, 0x2b, 0x81, 4, 0, 0x23],
]
/** One algorithm for each type of key, since an import must name one. */
const ALGORITHMS = ['RS256', 'ES256', 'ES384', 'ES512', 'Ed25519', 'ECDH-ES']
const MAX_DER_BYTES = 65_535

const asSpki = (rsaKey: Uint8Array) => element(SEQUENCE, element(SEQUENCE, RSA), element(BIT_STRING, [0], rsaKey))
const asPkcs8 = (algorithm: number[], key: Uint8Array) =>
  element(SEQUENCE, [INTEGER, 1, 0], element(SEQUENCE, algorithm), element(OCTET_STRING, key))

const FORMATS = {
  'PUBLIC KEY': importSPKI,
  'PRIVATE KEY': importPKCS8,
  CERTIFICATE: importX509,
}

/** Each reading of the bytes, with the older formats wrapped in the ones that Web Crypto knows. */
function* readings(der: Uint8Array): Generator<[form: string, label: keyof typeof FORMATS, der: ArrayLike<number>]> {
  yield ['SPKI', 'PUBLIC KEY', der]
  yield ['PKCS#8', 'PRIVATE KEY', der]
  yield ['X.509 certificate', 'CERTIFICATE', der]
  yield ['PKCS#1', 'PRIVATE KEY', asPkcs8(RSA, der)]
  for (const curve of CURVES) yield ['SEC1', 'PRIVATE KEY', asPkcs8([...EC_PUBLIC_KEY, ...curve], der)]
  // Last, because some platforms read the first two numbers of a private key as a public one.
  yield ['PKCS#1', 'PUBLIC KEY', asSpki(der)]
}

/** The size that a DER sequence declares for itself, header included. */
export function declaredSize([tag, first = 0, second = 0, third = 0]: Uint8Array): number | undefined {
  if (tag !== SEQUENCE || first === 0x80 || first > 0x82) return undefined
  if (first < 0x80) return first + 2
  return first === 0x81 ? second + 3 : (second << 8) + third + 4
}

/** Goes by the bytes and not by the PEM label, which may be wrong or gone. */
export async function readDer(der: Uint8Array): Promise<{ form: string; jwk: JWK } | undefined> {
  if (declaredSize(der) !== der.length || der.length > MAX_DER_BYTES) return undefined
  if (Object.values(NOBLE_OIDS).some((oid) => contains(der, oid))) {
    const key = (await import('./noble.ts')).readNobleDer(der)
    if (key) return key
  }
  for (const [form, label, bytes] of readings(der)) {
    const pem = `-----BEGIN ${label}-----\n${toBase64(Uint8Array.from(bytes))}\n-----END ${label}-----`
    for (const algorithm of ALGORITHMS) {
      try {
        const jwk = await exportJWK(await FORMATS[label](pem, algorithm, { extractable: true }))
        delete jwk.alg
        return { form, jwk }
      } catch {
        // Another reading may fit.
      }
    }
  }
  return undefined
}
