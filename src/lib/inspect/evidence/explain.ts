// Says what one error means, beside the token that it is about.
import { info, warning, type Compared, type Finding, type FixAction } from '../../finding.ts'
import { CAUSES } from '../../issuers/libraries/causes.ts'
import { claimBeside } from '../../jwt/checks/check.ts'
import type { FailedCheck, LoggedError } from '../../jwt/error-text.ts'
import type { DecodedToken } from '../../jwt/types.ts'
import { redact } from '../../text/redact.ts'
import { shorten } from '../../text/wording.ts'
import type { LoggedFinding } from '../diagnosis/types.ts'
import { readMessage } from './general.ts'
import { expectedBy, stated } from './stated.ts'

const MAX_QUOTED = 90
const SUBJECTS: Record<FailedCheck, string> = {
  expired: 'exp',
  early: 'nbf',
  signature: 'signature',
  key: 'kid',
  algorithm: 'alg',
  form: 'format',
  aud: 'aud',
  iss: 'iss',
  azp: 'azp',
}
const NOT_IN_TOKEN = ['signature', 'key', 'format', 'transport']
const TIMES = ['exp', 'nbf', 'iat']
const AZP_IS_OPTIONAL =
  'Tokens that are made without a browser origin, by a backend or a native app, have none. Make it optional for them.'

function subjectOf({ row, values }: LoggedError): string | undefined {
  const claim = values.claim?.[0] ?? (values.iat && !values.nbf && row.check === 'early' ? 'iat' : undefined)
  return claim ?? row.about ?? (row.check && SUBJECTS[row.check])
}

/** The claim or other part that an error blames. For a row that names none, its wording may. */
export function aboutOf(error: LoggedError, token?: DecodedToken): string | undefined {
  if (error.row.isVague || error.row.isRoutine) return undefined
  const reread = () => {
    const general = readMessage(error.text)
    return general && subjectOf(general)
  }
  const about = subjectOf(error) ?? reread()
  const hasOnlyIat = token?.claims?.nbf === undefined && token?.claims?.iat !== undefined
  return about === 'nbf' && error.row.check === 'early' && hasOnlyIat ? 'iat' : about
}

/** A claim or header member of the token. */
export function valueIn({ header, claims = {} }: DecodedToken, name: string): unknown {
  const fields = ['alg', 'kid'].includes(name) || (name === 'typ' && !('typ' in claims)) ? header : claims
  if (name === 'scope') return claims.scope ?? claims.scp ?? claims.scopes
  return Object.hasOwn(fields, name) ? fields[name] : undefined
}

function compare(error: LoggedError, about: string, token: DecodedToken | undefined): Compared | undefined {
  if (NOT_IN_TOKEN.includes(about)) return undefined
  const logged = stated(error, about)
  if (!token?.claims && !logged) return undefined
  const loggedValue = logged?.length ? logged : undefined
  const actual = token?.claims ? valueIn(token, about) : loggedValue
  if (TIMES.includes(about) && (error.row.check || !token)) return undefined
  return claimBeside(about, actual, expectedBy(error, about, actual).map(redact), 'Server expects')
}

function openPipe({ values }: LoggedError): FixAction | undefined {
  const pipe = values.pipe?.[0]
  // Tinybird gives a list in words, with stray constants in it, or the start of an expression such as `Date(since, …`.
  const named = values.parameter?.[0] ?? ''
  const names = named.includes('(') ? [/\((\w+)[,)]/.exec(named)?.[1] ?? ''] : named.split(/, | and /)
  const parameters = names.filter((name) => /^(?!true$|false$)\w+$/i.test(name))
  if (!pipe && parameters.length === 0) return undefined
  return { type: 'open-pipe', pipe, parameters, label: 'Show in Pipes' }
}

function quoteOf({ text }: LoggedError): string {
  // A wording starts at its first word, which may be the inside of a quotation.
  const whole = text
    .replace(/^\w+(["'])(?= )/, '$1$&')
    .replace(/\s+/g, ' ')
    .trim()
  const firstSentence = whole.replace(/\. (?!Expected)[A-Z].*/, '')
  return shorten(redact(firstSentence), MAX_QUOTED)
}

/** Libraries also say "missing" of a claim that has the wrong value or type. */
const presentAfterAll = (claim: string) => ({
  headline: `Your server says that ${claim} is missing, but this token has it. Either the server got another token, or it needs another value.`,
  fix: `Log the token where it is verified, and compare its ${claim} with the verifier's settings.`,
})

/** What the token adds to an error that the general reader found. A table's row knows better. */
function inLightOf(token: DecodedToken, about: string, { row }: LoggedError): Pick<Finding, 'headline' | 'fix'> {
  const isGeneral = row.text.length === 0
  if (!isGeneral || !token.claims || NOT_IN_TOKEN.includes(about)) return {}
  const isPresent = valueIn(token, about) !== undefined
  if (isPresent && row.cause === CAUSES.missingClaim.cause) return presentAfterAll(about)
  if (isPresent || TIMES.includes(about)) return {}
  const headline = `The token has no ${about}, and your server requires one.`
  const fix = `Have the issuer add ${about}, or check that this is the right kind of token.`
  return { headline, fix: about === 'azp' ? AZP_IS_OPTIONAL : fix }
}

export function explainError(error: LoggedError, token: DecodedToken | undefined): LoggedFinding {
  const { source, row, values } = error
  const fill = (sentence: string) =>
    sentence.replace(/\{(\w+)\}/g, (whole, name: string) => shorten(redact(values[name]?.[0] ?? whole)))
  const fix = row.fix && fill(row.fix)
  if (row.isHint) return info('logged-hint', fill(row.cause), fix)

  const about = aboutOf(error, token)
  const quote = quoteOf(error)
  const known = { headline: fill(row.cause), fix, ...(token && about && inLightOf(token, about, error)) }
  const report = row.isRoutine ? info : warning
  return {
    ...report('logged-error', `${known.headline} (${source}: ${quote})`, known.fix, openPipe(error)),
    headline: known.headline,
    about,
    compared: about ? compare(error, about, token) : undefined,
    quote,
    isVague: row.isVague && !row.label,
    label: row.label,
  }
}
