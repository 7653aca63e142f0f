// Text that has the words of a refusal and is none.

const anyWord = (...lists: string[]) => new RegExp(String.raw`\b(?:${lists.join('|')})\b`)

const KEYWORD =
  'if|else|elif|return|throw|raise|except|catch|rescue|case|when|import|from|using|use|require|const|let|var'
const DECLARATION = 'def|func|function|class|public|private|protected|await|new|export'
const NOT_A_MESSAGE = [
  // `} catch (ExpiredJwtException e) {`
  new RegExp(String.raw`^[\s})\]]*(?:${KEYWORD}|${DECLARATION})[ ({]`),
  // `res.status(401).send('Invalid token')`, but not `jwt.DecodeError('…')`
  /^\s*\$?[a-z_]*(?<!Error)(?:\.|->)(?![\w.]+(?:Error|Exception)\b)[\w.]+\(/i,
  // `detail="Invalid token",` among a call's arguments
  /^\s+\w+ ?=.*[,;{]\s*$|=>\s*\{?\s*$/,
  // `error = HTTPException(401, "Invalid token")`
  /^\s*(?:[\w<>]+ )?[\w.$]+ :?= (?:new )?[\w.]+\(/,
  // A comment, unless it quotes an error.
  /^\s*(?:\/\/|\/?\*|#)(?!.*(?:Error|Exception))/,
  // The code that Node prints below an error's message.
  /^\s+code: '\w+',?$/,
  // A stack frame.
  /^\s*(?:at [\w$<]|File ")/,
  // A request's own lines.
  /^[\s>]*(?:curl |-H |-b |(?:set-)?cookie:|authorization: *\w+ [\w.-]+\s*$)/i,
  // A build tool's remark.
  /^(?:npm warn|npm notice|warning: unused) /i,
  // The name of a test.
  /^\s*(?:PASS\b|ok \d|[✓✔√])/,
  // A question.
  /^[^:]*\?\s*$/,
]

export const isCodeOrProse = (line: string) => NOT_A_MESSAGE.some((pattern) => pattern.test(line))

/** The failure was dealt with, or is only being guarded against. */
export const IS_HANDLED = anyWord(
  '(?:refresh|refetch|renew|retry|rotat|reload|purg|prun|evict|sweep|skipp|ignor|clean)ing',
  'refreshed|renewed|purged|pruned|evicted|cleaned',
  'clean ?up|(?:deleted|removed|deleting|removing) (?:\\w+ ){0,2}expired|will (?:refresh|retry|renew)',
  '(?:if|whether) (?:\\w+ ){0,4}(?:expired|invalid|missing)',
)

/** Things that expire, have signatures or are called tokens, and are not this token. */
const OTHER_THINGS = [
  'cache|entry|lock|lease|timer|timeout|deadline|ttl|license|licence|trial|subscription|coupon|card|invite|link|otp',
  'certificate|cert(?! public key)|tls|(?<!open )ssl|x509(?! failed to parse)|ssh|gpg|pgp|saml|dkim|webhook|password|smtp|db|database|postgres|mysql|redis|sql',
  'csrf|xsrf|captcha|reset|refresh|push|device|page|continuation|cancellation|limit|campaign|npm|s3',
  'wallet|solana|vapid|api key|stripe|request signature|hmac signature',
]
export const OTHER_SUBJECT = anyWord(...OTHER_THINGS, 'unexpected token')

const NO_FAILURE = anyWord(
  '(?:not|never) expired|(?:no|0|without) (?:errors?|failures?|mismatch)|0 (?:failed|invalid|rejected|expired)',
  '(?:expired|invalid|failed|failures?|errors?|missing|rejected|revoked) (?:false|0|null|nil(?! jwt)|none)',
  `(?:${OTHER_THINGS.join('|')}) (?:token )?(?:has |is |was )?expired`,
  // It names the algorithm that was used, and has nothing against it.
  'using (?:the )?algorithm',
  // It's the library's second guess.
  'or wrong algorithm',
)
const EVERY_NO_FAILURE = new RegExp(NO_FAILURE, 'g')

export const withoutDenials = (words: string) => words.replace(EVERY_NO_FAILURE, '').replace(/ +/g, ' ').trim()
