// Finds a verifier's settings in its code or config, by their names.
import type { Expectations } from '../../jwt/verify/types.ts'
import { withUnixLineEnds } from '../../text/file.ts'
import { either } from '../../text/regexp.ts'
import { wordsOf } from '../evidence/words.ts'
import { durationAt, literalsAt, type Syntax } from './literals.ts'

type ListSetting = 'audience' | 'issuer' | 'authorizedParties' | 'algorithms'
export type PastedSettings = Partial<Record<ListSetting, string[]>> & Pick<Expectations, 'clockSkewInMs'>

/** A paste that is longer is a log, and nobody's settings. */
const MAX_TEXT = 200_000
const MAX_ASSIGNMENTS = 500
const MAX_VALUES = 20
const REACH = 400

const STEM = 'aud|iss|azp|part(?:y|ies)|alg|methods|skew|leeway|tolerance|authority|domain|application_?id|clientid'
/** `audience:`, `"Issuer":`, `JWT_ISSUER=`, `ValidAudience =`, `:iss =>` or `.withIssuer(`. */
const ASSIGNMENT = new RegExp(String.raw`(${STEM})[\w-]{0,30}(["'\]]{0,2})[ \t]{0,9}(=>|:=|=(?!=)|:(?!\/)|\()`, 'gi')

/** By the last words of the setting's name. */
const NAMES: [setting: ListSetting, name: RegExp][] = [
  ['audience', /\b(?:aud|audiences?)$/],
  ['issuer', /\b(?:iss|issuers?|issuer (?:uri|url|location))$/],
  ['authorizedParties', /\b(?:azp|authorized part(?:y|ies)(?: matches)?)$/],
  ['algorithms', /\b(?:algs?|algorithms?|valid methods)$/],
]
/** These give the address where the issuer describes itself, so its slash and scheme are not part of them. */
const ISSUER_ADDRESS = /\b(?:authority|issuer base url|issuer domain|auth0 domain)$/
const SKEW = /\b(?:skew|leeway|clock tolerance)\b/
const ALGORITHM = /^(?:[HREP]S(?:256|384|512)|ES256K|EdDSA|Ed25519|none)$/

const SIGNER_CALL = /\b(?:sign|encode|builder|create|SignJWT|JwtSecurityToken|NewWithClaims)\(/
/** Where a token is made or asked for: `jwt.sign(`, or `authorizationParams`. */
const SIGNING = new RegExp(either(SIGNER_CALL, /authorizationParams|TokenDescriptor/), 'g')
const VERIFYING = /verif|decode|pars|valid|require|expect|middleware/gi
/** What stands beside a claim in a token, or beside an audience that a client asks for. */
const NOT_SETTINGS = /["'\s{](?:exp|iat|sub|typ|kty|grant_type)["']? ?:/

/** `name: JWT_ISSUER`, and then `value: ` on the next line. */
const KUBERNETES_VARIABLE = /\bname: (\w+)\n +value: /g

const lastIndexOf = (pattern: RegExp, text: string) => [...text.matchAll(pattern)].at(-1)?.index ?? -1

interface Assignment {
  /** As words, such as `jwt issuer uri`. */
  name: string
  syntax: Syntax
  /** The text on each side of it. */
  before: string
  after: string
}

function syntaxOf(operator: string, lineStart: string, isSpaced: boolean, isCode: boolean): Syntax {
  if (operator === '(') return 'call'
  const startsLine = /^\s*(?:- |export |ENV |-e )?[\w.-]*$/.test(lineStart)
  // `audience=name` on a line of its own is Python's last argument too.
  const mayBeVariable = isCode && /^\s/.test(lineStart)
  const isConfigName = operator === ':' || !isSpaced || /[.-]/.test(lineStart)
  return startsLine && isConfigName && !mayBeVariable ? 'config' : 'code'
}

function* assignmentsIn(text: string, isError: (line: string) => boolean): Generator<Assignment> {
  for (const match of [...text.matchAll(ASSIGNMENT)].slice(0, MAX_ASSIGNMENTS)) {
    const [whole, , closing = '', operator = ''] = match
    const before = text.slice(Math.max(0, match.index - REACH), match.index)
    const end = match.index + whole.length
    const after = text.slice(end, end + 5 * REACH)
    const lineStart = before.slice(before.lastIndexOf('\n') + 1)
    const isComment = /(?:^|\s)(?:\/\/|#|\*)/.test(lineStart)
    const isUrlParameter = /[?&]\w*$/.test(lineStart)
    const isInText = !closing && /\(\s*["'`][\w .-]*$/.test(lineStart)
    if (isComment || isUrlParameter || isInText || isError(lineStart + whole + after.split('\n', 1)[0]!)) continue
    const name = wordsOf(/[\w.-]{0,100}$/.exec(lineStart.slice(-100))![0] + whole)
    const isInBrackets = /[({,]\s*$/.test(before.slice(0, before.length - lineStart.length))
    const syntax = closing ? 'code' : syntaxOf(operator, lineStart, / =$/.test(whole), isInBrackets)
    yield { name, syntax, before, after }
  }
}

/** A signer's options and a token's own claims have the same names as a verifier's settings. */
function isVerifiers({ name, before, after }: Assignment): boolean {
  if (/\b(?:valid|expected|allowed|require|verify)\b/.test(name)) return true
  if (lastIndexOf(SIGNING, before) > lastIndexOf(VERIFYING, before)) return false
  const object = before.slice(before.search(/\{[^{}]*$/)) + after.split('}', 1)[0]!
  return !(/\{[^{}]*$/.test(before) && NOT_SETTINGS.test(object)) && name !== 'alg'
}

function issuersAt(address: string): string[] {
  // Entra's issuers are on other hosts and paths than its authorities.
  if (/microsoftonline|b2clogin|ciamlogin|\.well-known/.test(address) || !/[.:]/.test(address)) return []
  const url = (address.includes('://') ? address : `https://${address}`).replace(/\/$/, '')
  return [url, `${url}/`]
}

function valuesOf(assignment: Assignment, isConvex: boolean): [ListSetting, string[]] | undefined {
  const { name, syntax, after } = assignment
  const literals = () => literalsAt(after, syntax)
  if (isConvex && name === 'application id') return ['audience', literals()]
  if (name === 'client id' && /oidc\.Config\{[^}]*$/.test(assignment.before)) return ['audience', literals()]
  if (ISSUER_ADDRESS.test(name) || (isConvex && name === 'domain')) return ['issuer', literals().flatMap(issuersAt)]
  const [setting] = NAMES.find(([, pattern]) => pattern.test(name)) ?? []
  if (setting === 'algorithms') return [setting, literals().filter((value) => ALGORITHM.test(value))]
  // `.withIssuer("a")` sets it, but `validate_issuer("a", claims)` and `getIssuer("a")` are anyone's functions.
  return setting && !/^(?:get|has|is) /.test(name) ? [setting, literals()] : undefined
}

/** `isError` says whether a line is an error text, which quotes settings beside the token's own values. */
export function readSettings(pasted: string, isError: (line: string) => boolean): PastedSettings {
  const settings: PastedSettings = {}
  if (pasted.length > MAX_TEXT) return settings
  const text = withUnixLineEnds(pasted).replace(KUBERNETES_VARIABLE, '$1: ')
  const isConvex = text.includes('applicationID')
  for (const assignment of assignmentsIn(text, isError)) {
    if (SKEW.test(assignment.name)) {
      const skewMs = durationAt(assignment.after, assignment.name)
      if (skewMs !== undefined) settings.clockSkewInMs = skewMs
      continue
    }
    const [setting, values = []] = valuesOf(assignment, isConvex) ?? []
    if (!setting || values.length === 0 || !isVerifiers(assignment)) continue
    settings[setting] = [...new Set([...(settings[setting] ?? []), ...values])].slice(0, MAX_VALUES)
  }
  return settings
}
