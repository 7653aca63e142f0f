import { base64url, flattenedVerify } from 'jose'
import { itemsOf, printed } from '../../text/json.ts'
import type { Job } from './attempt.ts'

/** Throws what jose would of `crit`, `b64` and unprotected headers, whatever the algorithm. */
export async function checkJwsRules({ token, entry }: Job): Promise<void> {
  const { protected: encodedHeader, unprotected, header, signature } = entry
  const jws = { protected: encodedHeader, header: unprotected, payload: token.payload ?? '', signature }
  const names = itemsOf(header.crit)
  const crit = Object.fromEntries(names.map((name) => [printed(name), false]))
  // jose asks for the key once the headers have passed.
  const passed = new Error()
  await flattenedVerify(jws, () => Promise.reject(passed), { crit }).catch((cause: unknown) => {
    if (cause !== passed) throw cause
  })
  base64url.decode(signature)
}
