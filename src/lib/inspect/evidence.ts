import { info, isError, warning, type Finding } from '../finding.ts'
import { CAUSES } from '../issuers/libraries/causes.ts'
import { LIBRARIES } from '../issuers/libraries/tables.ts'
import { MISTAKES } from '../issuers/mistakes.ts'
import { misnamed } from '../jwt/checks/misnamed.ts'
import type { LoggedError } from '../jwt/error-text.ts'
import type { DecodedToken } from '../jwt/types.ts'
import type { LoggedFinding } from './diagnosis/types.ts'
import { disagreement } from './evidence/disagreement.ts'
import { weighExpectation } from './evidence/expectation.ts'
import { explainError } from './evidence/explain.ts'
import { errorReader, type ErrorTable } from './evidence/read.ts'
import { weighStatedClock, weighUnstatedClock } from './evidence/server-clock.ts'
import { statedNow, statedTime } from './evidence/stated.ts'
import type { BackendSettings, TokenReport } from './types.ts'
import { VENDORS } from './vendors.ts'

export type { LoggedError }

interface JudgedToken {
  token: DecodedToken
  report: TokenReport
}

const MAX_TOLD = 8
const MAX_OF_A_ROW = 3

export async function errorTables(): Promise<ErrorTable[]> {
  const tables = VENDORS.map(async ({ name, errors = [] }) => ({
    source: name,
    rows: Array.isArray(errors) ? errors : await errors(),
  }))
  const ofIssuers = [...MISTAKES].map(([{ name }, { errors = [] }]) => ({ source: name, rows: errors }))
  return [...(await Promise.all(tables)), ...ofIssuers, ...LIBRARIES]
}

let reader: ((text: string) => LoggedError[]) | undefined

export async function loadErrorReader(): Promise<(text: string) => LoggedError[]> {
  reader ??= errorReader(await errorTables())
  return reader
}

/** The server's clock in Unix milliseconds, by the last error that states it and can be about this token. */
export function serverTimeFor(errors: LoggedError[], token: DecodedToken | undefined): number | undefined {
  const states = (error: LoggedError) =>
    statedNow(error, token?.claims) !== undefined && !(token && disagreement(error, token))
  const error = errors.findLast(states)
  return error && statedNow(error, token?.claims)
}

/** The checks that fail here where the server's error says that they failed there. */
const CONFIRMING_CODES: Record<string, string[]> = {
  expired: ['token-expired'],
  early: ['token-not-active-yet', 'token-iat-in-the-future'],
  signature: ['token-invalid-signature'],
  algorithm: ['token-invalid-algorithm'],
  aud: ['token-invalid-audience'],
  iss: ['token-invalid-issuer'],
  azp: ['token-invalid-authorized-parties'],
}

/** Where the token's own checks already have the failure, with its values and fix, the error only confirms it. */
function unlessConfirming(finding: LoggedFinding, { row }: LoggedError, report: TokenReport): LoggedFinding {
  const codes = CONFIRMING_CODES[row.check ?? ''] ?? []
  const isConfirming = report.findings.some((each) => isError(each) && codes.includes(each.code))
  return isConfirming ? { ...finding, severity: 'info', fix: undefined } : finding
}

/** What follows where the server refuses a part of the token that is sound here. */
function contradiction({ row, source }: LoggedError, { token, report }: JudgedToken): Finding | undefined {
  if (row.check === 'signature' && report.signature === 'valid') {
    const message = 'The signature is valid with the key here. So the server has another key, or saw another token.'
    // Nobody can look at the key that Tinybird has loaded.
    const fix = source === 'Tinybird' ? row.fix : 'Compare this key with the one that the running server has loaded.'
    return {
      ...warning('server-key-differs', message, fix),
      explains: ['signature'],
      headline: 'Your server has a different key: it refused a signature that is valid with the key here.',
    }
  }
  if (row.check === 'form' && token.format === 'jwe') {
    const message = 'This token is encrypted (a JWE, in five parts), and your server reads only signed ones.'
    const fix = 'Have the issuer sign it without encrypting it, or decrypt it before you verify it.'
    return { ...warning('server-token-differs', message, fix), explains: ['format'] }
  }
  if (row.check === 'form' && token.format === 'opaque') {
    const message = `Your server verifies JWTs, and this ${report.label} is not one.`
    return { ...warning('server-token-differs', message, token.limit.fix ?? token.limit.message), explains: ['format'] }
  }
  if (row.check === 'form' && token.format === 'jws' && token.problems.length === 0) {
    const message = "This token is well formed, but your server couldn't parse what it got. Something was added or cut."
    return { ...warning('server-token-differs', message, CAUSES.form.fix), explains: ['format'] }
  }
  return undefined
}

function otherToken(error: LoggedError, tokens: JudgedToken[], about: string | undefined): Finding {
  const difference = disagreement(error, tokens[0]!.token)
  const which =
    tokens.length > 1
      ? 'None of these is the token that the server saw. Of the first'
      : 'This is not the token that the server saw'
  const finding = warning(
    'log-token-mismatch',
    `${which}: ${difference}.`,
    'Take the token and the error from the same request.',
  )
  return { ...finding, explains: about ? [about] : undefined }
}

function weighClock(error: LoggedError, subject: JudgedToken | undefined, presentMs?: number): Finding | undefined {
  const claims = subject?.token.claims
  if (statedTime(error, 'now')) return weighStatedClock(error, claims, presentMs)
  return subject && claims && weighUnstatedClock(error, claims, subject.report.judgedAt)
}

function weigh(error: LoggedError, tokens: JudgedToken[], expected: BackendSettings, presentMs?: number): Finding[] {
  const subject = tokens.find(({ token }) => !disagreement(error, token))
  const claims = subject?.token.claims
  const explanation = explainError(error, subject?.token)
  const { about } = explanation
  const findings = [
    subject ? unlessConfirming(explanation, error, subject.report) : explanation,
    !subject && tokens.length > 0 ? otherToken(error, tokens, about) : undefined,
    weighClock(error, subject, presentMs),
    subject && contradiction(error, subject),
    ...(about && claims ? misnamed(about, claims) : []),
    ...weighExpectation(error, claims, expected),
  ]
  return findings.filter((finding) => finding !== undefined)
}

/** A log repeats one error with other times and tokens. The last that fits a pasted token stands for the rest. */
function worthTelling(errors: LoggedError[], tokens: JudgedToken[]): LoggedError[] {
  const failures = errors.filter(({ row }) => !row.isHint)
  if (failures.length === 0) return tokens.length === 0 ? errors.slice(0, 1) : []
  const fits = (error: LoggedError) => tokens.some(({ token }) => !disagreement(error, token))
  return [...new Set(failures.map(({ row }) => row))].flatMap((row) => {
    const repeats = failures.filter((error) => error.row === row)
    const fitting = repeats.filter(fits)
    const isTimed = row.check === 'expired' || row.check === 'early'
    return (fitting.length > 0 ? fitting : repeats).slice(isTimed ? -1 : -MAX_OF_A_ROW)
  })
}

/**
 * Explains the errors, and holds what they state against the tokens, the settings and the real present.
 * Gives no finding of severity error.
 */
export function weighErrors(
  errors: LoggedError[],
  tokens: JudgedToken[],
  expected: BackendSettings,
  presentMs?: number,
): Finding[] {
  const told = worthTelling(errors, tokens)
  const findings = told.slice(0, MAX_TOLD).flatMap((error) => weigh(error, tokens, expected, presentMs))
  if (told.length > MAX_TOLD) {
    findings.push(
      info('logged-errors-omitted', `Only the first ${MAX_TOLD} errors are explained.`, 'Paste less of the log.'),
    )
  }
  return [...new Map(findings.map((finding) => [finding.message, finding])).values()]
}
