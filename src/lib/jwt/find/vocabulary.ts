// What the page must know of a paste at once, before any worker has seen it.

/** `eyJ…`, a dot, and the rest. Group 1 is the header. */
const FIRST_TOKEN = /(eyJ[\w-]{8,2000})\.[\w-]*\./
/** One word, or one line of a .env file: `s3cr3t`, `JWT_SECRET="a b c"`. */
const SECRET = /^(?:(?:export +)?\w*(?:secret|key)\w* *[=:] *\S.*|\S+)$/i
/** A JWT or the start of one, a URL, JSON or a status. */
const SOMETHING_ELSE = /(?<!\bp\.)eyJ|^\w+:\/\/|^[{[]["{]|^\d{3}$/
/** `Unauthorized`, `ERR_JWT_EXPIRED` or `InvalidAudienceError` */
const ERROR_NAME = /^[\w.:-]*(?:error|exception|invalid|expired|unauthori[sz]ed|forbidden|fail)[\w.:-]*$/i
const MAX_SECRET_LENGTH = 2000

function isSignedWithSecret(tokenText: string): boolean {
  const header = FIRST_TOKEN.exec(tokenText.slice(0, 100_000))?.[1] ?? ''
  try {
    return /"alg"\s*:\s*"HS/.test(atob(header.replaceAll('-', '+').replaceAll('_', '/')))
  } catch {
    return false
  }
}

/** Whether `pasted` is most likely the secret of the HS256, HS384 or HS512 token that is in the Token box. */
export function isSecretFor(tokenText: string, pasted: string): boolean {
  const text = pasted.trim()
  if (text.length > MAX_SECRET_LENGTH || SOMETHING_ELSE.test(text) || ERROR_NAME.test(text)) return false
  return SECRET.test(text) && isSignedWithSecret(tokenText)
}
