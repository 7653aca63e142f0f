// How keys are recognized among other text.
import { either, sequence } from '../../text/regexp.ts'

/** How DER keys begin in base64: RSA and certificates, then the elliptic and Edwards curves. */
const DER_IN_BASE64 = either(/MI[IG][\w+/%]{60}/, /MFkwEwYH|MHYwEAYH|MFYwEAYH/, /MCowBQYD|MEMwBQYD/)
const SSH_KEY_TRACE = /AAAA[BC]3NzaC1|AAAAE2VjZHNh|ssh-(?:rsa|ed25519) |ecdsa-sha2-/
/** The BEGIN line, as it is and in base64. */
const PEM_TRACE = /BEGIN.{1,12}(?:KEY|CERT)|LS0tLS1CRUdJT/
/** The identifiers of RSA and of elliptic curves. */
const DER_IN_HEX = /06092a864886f70d0101|06072a8648ce3d0201/
const XML_OR_JWK = /RSAKeyValue|\bkty\b/

export const DER_START = sequence(['^', DER_IN_BASE64])
/** Text with one of these is never taken for a secret, however it is wrapped or damaged. */
export const PUBLIC_KEY_TRACE = new RegExp(either(DER_IN_BASE64, SSH_KEY_TRACE, PEM_TRACE, DER_IN_HEX, XML_OR_JWK))

const DECLARATION = /(?:- |(?:export |set |ENV |const |let |var ){0,2}|\$env:)/
const NAME = /["']?([A-Za-z_][\w.-]{0,80})["']?/
const OPERATOR = /(?: {0,40}=(?!=|$)|: )/
/** `export NAME=value`, `- NAME=value` or `"name": value`. It takes the name and the value. */
export const ASSIGNMENT = sequence(['^', DECLARATION, NAME, OPERATOR, / *(.*)$/])
