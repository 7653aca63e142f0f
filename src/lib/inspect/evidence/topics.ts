// What an error can be about, by the words that libraries use for it.
import { CAUSES } from '../../issuers/libraries/causes.ts'
import { addToVocabulary, phrases, upTo } from './words.ts'

const WRONG = 'invalid|incorrect|wrong|bad|unexpected|unsupported|unknown|unrecognized|illegal|untrusted|disallowed'
const CANNOT = '(?:can not|could not|unable to|fail to|failed to|failure to|error|error while|error in)'
const READ = '(?:parse|parsing|read|reading|load|loading|decode|decoding|deserialize|unmarshal|import|process)'
const TOKEN = '(?:token|jwt|jws|tokenstring)'
const KEY = '(?:key|keys|secret|pem|jwk)'
const KEY_SET = '(?:jwks|jwk set|key set|keyset|signing keys|openid configuration|configuration|metadata)'
const ALGORITHM = '(?:alg|algo|algorithm|algorithms|signing method|signer)'
const END = '(?! [a-z])'
const PARTS = '(?:parts|segments|sections|dots|periods|period characters|delimiters?)'

/** Says that a check failed, whatever it checked. */
export const FAILURE = phrases(
  WRONG,
  'mismatch|mismatched|rejected|refused|denied|failed|fails|failure|violates|missing|lacks|absent|different|differs',
  `not ${upTo(3)}(?:valid|allowed|match|satisfied|accepted|acceptable|permitted|trusted|present|found|configured|contain|included)`,
  'not (?:in|have|issued|equal|identified|related|recognized|supported|expected|one of|the expected)',
  `no ${upTo(4)}(?:claim|found|matching|mandatory|present|provided)`,
  'is required|requires|required but|must be|must match|should be',
  `expected ${upTo(20)}(?:got|but|received|actual)`,
  '(?:audience|issuer|subject|claim) (?:error|exception)',
)

export const IS_ABSENT = phrases(
  'missing(?! expected)|lacks|absent|not present|not have|is required|requires|required but|required claim',
  String.raw`no (?:mandatory \w+|${upTo(2)}claim)`,
)

/** The usual names of claims, by the claim. */
export const CLAIM_NAMES = {
  azp: phrases('azp|authorized party|authorized parties'),
  aud: phrases('aud|audience|audiences'),
  iss: phrases('iss|issuer|issuers|issued by'),
  jti: phrases('jti|jwtid|jwt id|expected id'),
  sub: phrases('sub|subject'),
  nonce: phrases('nonce'),
  at_hash: phrases('at hash'),
  typ: phrases('typ|token type|jwt type'),
  nbf: phrases('nbf|not before'),
  iat: phrases('iat|issued at'),
  exp: phrases('exp|expiration|expiry'),
}

export interface Topic {
  cause: keyof typeof CAUSES
  /** These words alone say that it failed. */
  says: RegExp
  /** Little but a token fails in these words, so they count even after words that we don't know. */
  isDistinct?: boolean
}

const topic = (cause: Topic['cause'], ...patterns: string[]): Topic => ({ cause, says: phrases(...patterns) })
const distinct = (base: Topic): Topic => ({ ...base, isDistinct: true })

/** They outrank a claim that the error names. Within each list, the first that matches wins. */
export const BEFORE_CLAIMS: Topic[] = [
  topic('tooOld', 'too far in the past|max age exceeded|token is too old'),
  distinct(
    topic(
      'early',
      'not (?:yet|currently) (?:valid|active)|not (?:valid|active) (?:yet|until|before)|(?:jwt|token) (?:is )?not active',
      'immature|premature|too early|used (?:before|yet|prior)|before use time|before valid|not before error',
      'will be active|only be valid after|token prior to|(?:nbf|iat) prior to|issued (?:at |in the )?future|before the nbf',
      `(?:nbf|iat|issued|not before) ${upTo(4)}in the future|not been reached`,
    ),
  ),
  topic('expired', 'expired|no longer valid|too late|token expiration error'),
  topic(
    'keySet',
    `${CANNOT} (?:fetch|fetching|retrieve|download|get|obtain|load|loading|parse|resolve) ${upTo(3)}${KEY_SET}`,
    `(?:jwks|jwk set) ${upTo(3)}(?:failed|timeout|timed out|malformed|http response|unreachable)|did not contain any`,
    'fetch data from the url|fetching keys',
  ),
]

export const WRONG_TYPE = phrases(
  'must be (?:a|an) (?:number|numeric|integer|int|string)|not (?:a|an) (?:number|integer|string)',
  'can not unmarshal|unsupported value type|invalid type|invalid (?:exp|nbf|iat) value',
)

export const AFTER_CLAIMS: Topic[] = [
  topic('scope', `(?:insufficient|missing|${WRONG}) ${upTo(1)}(?:scope|scopes)`),
  topic('revoked', `${TOKEN} ${upTo(3)}(?:revoked|blacklisted)|revoked ${TOKEN}`),
  topic('decryption', `decryption ${upTo(1)}failed|${CANNOT} decrypt`),
  topic(
    'keyTooShort',
    `weak key|${KEY} ${upTo(4)}too (?:short|small)|not secure enough|key size must|minimum key size`,
    `${KEY} (?:length|size) must be at least \\d+ (?:bits|bytes)`,
  ),
  topic(
    'keyEmpty',
    `${KEY} (?:must be provided|must have a value|not provided|not specified|may not be empty|is empty)`,
    'requires a secret|empty key|key can not be (?:null|empty)|no (?:verification )?key (?:available|was given)',
  ),
  topic(
    'kid',
    `(?:${WRONG}|missing|no|empty) (?:kid|key id)|(?:kid|key id) ${upTo(5)}(?:invalid|not found|not in|not match|failed|empty|missing|mismatch)`,
    `no ${upTo(2)}(?:key|keys|jwk) (?:found|matches|for|with|in)|no (?:matching|applicable|suitable|working) ${upTo(1)}${KEY}`,
    `(?:${CANNOT}|did not|not) (?:find|locate|lookup|resolve|have) ${upTo(3)}${KEY}|${KEY} (?:was )?not found`,
    'invalid jwk set|jwt missing key',
  ),
  topic(
    'keyType',
    `${KEY} ${upTo(5)}must be (?:a |an |one )?(?:of type|symmetric|asymmetric|instance|secret key|public key|rsa)`,
    `key is of invalid type|(?:${WRONG}) key type|key type ${upTo(2)}(?:mismatch|not)|key does not support`,
    'asymmetric key or x509|not be used (?:as an hmac secret|to validate|to verify)|only be specified for hmac',
    `type of ${upTo(2)}key is not|key ${upTo(3)}not valid for|expected ${upTo(1)}public key|undefined method verify`,
  ),
  topic(
    'keyUnreadable',
    `${CANNOT} ${READ} ${upTo(3)}${KEY}|(?:invalid|malformed|bad) (?:(?:rsa|ec|ecdsa|public|private) )*(?:key|pem)(?! for\\b)`,
    `not (?:a )?valid ${upTo(2)}(?:public )?key|unsupported ${upTo(1)}key format|neither pub key nor priv key`,
    'no start line|pem routines|decoder routines|must be (?:a )?(?:pem|pkcs|spki)|can not be coerced|asn1 structure error',
  ),
  topic('payload', `${CANNOT} ${READ} (?:the )?(?:claims|payload)|payload (?:is )?not ${upTo(3)}json`),
  topic(
    'unsigned',
    'signature is required|expected a signature|unsecured(?! jws jwe)|unsigned|not signed|specify none',
  ),
  topic('header', `(?:${WRONG}|malformed) authorization header|authorization header ${upTo(2)}(?:malformed|must)`),
  distinct(
    topic(
      'algorithm',
      `(?:${WRONG}|different|another|missing|not a permitted) ${upTo(3)}${ALGORITHM}`,
      `${ALGORITHM} ${upTo(4)}(?:not|invalid|mismatch|unsupported|prohibited)`,
    ),
  ),
  // "Bearer" has six letters, and then a space.
  distinct(
    topic(
      'bearerLeftOn',
      `base64 ${upTo(5)}(?:byte|offset) 6|not contain (?:bearer|whitespace)|illegal base64(?:url)? character 20`,
    ),
  ),
  topic(
    'form',
    `malformed|not well formed|(?:number of|enough|many|few|exactly|have|missing|no|expected) ${upTo(2)}${PARTS}`,
    `(?:${WRONG}) ${upTo(2)}(?:base64|base64url|padding|encoding|segment|compact|serialization|json|character|characters)`,
    `not ${upTo(2)}valid (?:base64|base64url|base 64|json)|base64 (?:decode )?(?:error|invalid)|not correctly encoded|binary junk`,
    `(?:${WRONG}) ${TOKEN} (?:format|form|structure)|${TOKEN} format|invalid (?:jwt )?token bearer`,
    `${TOKEN} must be a string|not in the form|invalid token specified|invalid jwt string|no dot found|separated by dots`,
  ),
  distinct(
    topic(
      'signature',
      `(?:${WRONG}|no valid) ${upTo(1)}(?:signature|signatures|sig|mac)`,
      `signature ${upTo(3)}(?:invalid|failed|failure|mismatch|mismatched|error|exception|not)`,
      `${CANNOT} ${upTo(2)}(?:verify|validate|verifying) ${upTo(6)}(?:signature|signatures)|for all signatures`,
      '(?:rsa|ecdsa|jwt|jws) verification (?:error|fails)|jws (?:verification|decode) failed|^(?:error )?verification failed|cryptographic primitive',
      `token failed verification|corrupt or manipulated|failed (?:rs|hs|es) validation|${CANNOT} verify ${upTo(5)}${KEY}`,
    ),
  ),
  topic(
    'noToken',
    `(?:no|missing|empty) ${upTo(2)}(?:token|jwt|authorization header)(?= was| found| provided| in| present|${END})`,
    `(?:${TOKEN}|authorization header) (?:is |was )?(?:missing|not found|not provided|must be provided|required)${END}`,
    `credentials were not provided|nil ${TOKEN}`,
  ),
  // Libraries say these of any failure too, so they come last.
  topic(
    'form',
    `${CANNOT} ${READ} ${upTo(2)}(?:${TOKEN}|jose|header|headers)|${TOKEN} (?:can|could) not be (?:parsed|decoded)`,
    '(?:jwt|jws) (?:decode|parse) (?:error|exception)|jws invalid|invalid jws',
    '(?:invalid|protected) (?:header|payload) (?:string|part|is invalid)',
  ),
  topic(
    'unexplained',
    `(?:invalid|bad) (?:(?:access|id|auth|authentication|bearer) )?${TOKEN}|${TOKEN} (?:is |was )?(?:invalid|rejected|not valid)`,
    `(?:${TOKEN}|claim|authentication) (?:verification |validation )?failed|${CANNOT} (?:verify|validate) ${upTo(1)}(?:${TOKEN}|credentials)`,
    '401 unauthorized|403 forbidden|aadsts\\d+|unauthorized|unauthenticated|not authenticated|invalid claims|is unverifiable',
    '(?:status|code|http|path) 401|failed one or more claims|not enough permissions',
  ),
]

/** Only a JWT's errors have these. */
export const JWT_WORDS = phrases(
  'jwt|jws|jwe|aadsts\\d+|jwk|jwks|jose|oidc|bearer|aud|iss|azp|nbf|iat|jti|kid|[hrep]s(?:256|384|512)',
  '(?:expired|immature) signature|cause signature|joken',
)

/** These suggest a JWT, unless the line is about something else. */
export const TOKEN_WORDS = phrases(
  'token|tokenstring|claim|claims|audience|audiences|issuer|oauth|oauth2|auth|signing key|pem|authorization header',
  'key id|key set|key spec|rsa|for hmac|decoder routines|asn1|pkey|public key|undefined method verify',
)

// Words of any error, which say nothing of what failed.
addToVocabulary(
  'err|error|errors|exception|warn|warning|fatal|info|debug|uncaught|unhandled|caused|by|thrown|panic|detail|message',
  'value|type|syntax|runtime|domain|dom|argument|security|validation|crypto|request|response|reason|server|http',
  'a|an|the|is|was|has|been|are|to|of|at|on|in|for|with|or|and|this|any|using|provided|string|data|input|byte|character',
  'bio|looking|end|called|result|unwrap|java|control|detected|from|while|url|characters|symbol|offset|utf|found|expected|supported|decoded|line|column|field|time|leeway|get|post|put|patch|delete',
)
