// Finds a verifier's settings in its code or config, by their names.
import type { Expectations } from '../../jwt/verify/types.ts'
import { wordsOf } from '../evidence/words.ts'
import { durationAt } from './duration.ts'
import { literalsAt, type Syntax } from './literals.ts'
import { plainSettings } from './plain.ts'
import { isOtherSoftwares, isSwitchedOff, isVerifiers, type NameInText } from './purpose.ts'

type ListSetting = 'audience' | 'issuer' | 'authorizedParties' | 'algorithms'
export type PastedSettings = Partial<Record<ListSetting, string[]>> & Pick<Expectations, 'clockSkewInMs'>

/** A paste that is longer is a log, and nobody's settings. */
const MAX_TEXT = 200_000
const MAX_ASSIGNMENTS = 500
const MAX_VALUES = 20
const REACH_BEFORE = 400
const REACH_AFTER = 2000

const STEM = 'aud|iss|azp|part(?:y|ies)|alg|methods|skew|leeway|tolerance|authority|domain|application_?id|clientid'
/** `audience:`, `"Issuer":`, `JWT_ISSUER=`, `ValidAudience =`, `:iss =>` or `.withIssuer(`. */
const ASSIGNMENT = new RegExp(String.raw`(?:${STEM})[\w-]{0,30}["'\]]{0,2}[ \t]{0,9}(?:=>|:=|=(?!=)|:(?!\/)|\()`, 'gi')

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

/** The words for the checks that a verifier can switch off. */
const SWITCHES: [ListSetting, string][] = [
  ['audience', 'aud|audience|clientid'],
  ['issuer', 'iss|issuer'],
]
/** `billing-api` or `https://…`, which no variable looks like. */
const PLAINLY_TEXT = /^ *[a-z]+(?:-[a-z]|:\/\/)/

interface Assignment extends NameInText {
  syntax: Syntax
}

const lastLineOf = (text: string) => text.slice(text.lastIndexOf('\n') + 1)

/** Only in a config file does a value need no quotes. `ending` is the end of the name with its operator. */
function syntaxOf(ending: string, before: string, after: string): Syntax {
  if (ending.endsWith('(')) return 'call'
  const lineStart = lastLineOf(before)
  const isQuotedName = /["'\]]/.test(ending)
  const startsLine = /^\s*(?:- |export |ENV |-e )?[\w.-]*$/.test(lineStart)
  if (isQuotedName || !startsLine) return 'code'
  // `audience=name` on a line of its own is Python's last argument too.
  const linesAbove = before.slice(0, before.length - lineStart.length)
  const isArgument = /^\s/.test(lineStart) && /[({,]$/.test(linesAbove.trimEnd())
  // `AUDIENCE = name` is code, but `jwt.audience = name` is a property.
  const isStatement = ending.endsWith(' =') && !/[.-]/.test(lineStart) && !PLAINLY_TEXT.test(after)
  return isArgument || isStatement ? 'code' : 'config'
}

function* assignmentsIn(text: string, isError: (line: string) => boolean): Generator<Assignment> {
  for (const { 0: ending, index } of [...text.matchAll(ASSIGNMENT)].slice(0, MAX_ASSIGNMENTS)) {
    const end = index + ending.length
    const before = text.slice(Math.max(0, index - REACH_BEFORE), index)
    const after = text.slice(end, end + REACH_AFTER)
    const lineStart = lastLineOf(before)
    const isUrlParameter = /[?&]\w*$/.test(lineStart)
    // `console.log("audience: ", …)`
    const isInText = !/["'\]]/.test(ending) && /\(\s*["'`][\w .-]*$/.test(lineStart)
    if (isUrlParameter || isInText || isError(lineStart + ending + after.split('\n', 1)[0]!)) continue
    const name = wordsOf(/[\w.-]*$/.exec(lineStart.slice(-100))![0] + ending)
    yield { name, syntax: syntaxOf(ending, before, after), before, after }
  }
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
  const text = plainSettings(pasted)
  const isConvex = text.includes('applicationID')
  for (const assignment of assignmentsIn(text, isError)) {
    if (isOtherSoftwares(assignment)) continue
    if (SKEW.test(assignment.name)) {
      const skewMs = durationAt(assignment.after, assignment.name)
      if (skewMs !== undefined) settings.clockSkewInMs = skewMs
      continue
    }
    const [setting, values = []] = valuesOf(assignment, isConvex) ?? []
    if (!setting || values.length === 0 || !isVerifiers(assignment)) continue
    settings[setting] = [...new Set([...(settings[setting] ?? []), ...values])].slice(0, MAX_VALUES)
  }
  for (const [setting, names] of SWITCHES) if (isSwitchedOff(names, text)) delete settings[setting]
  return settings
}
