import { createReadStream } from 'node:fs'
import { isError } from '../lib/finding.ts'
import { inspectInput, type InspectOptions } from '../lib/inspect/inspect.ts'
import { utc } from '../lib/text/time.ts'
import type { Diagnosis } from '../lib/inspect/diagnosis/types.ts'
import { explain } from '../lib/inspect/explain.ts'
import { MAX_INPUT_LENGTH } from '../lib/inspect/paste/limit.ts'
import { markdownReports } from '../lib/inspect/markdown.ts'
import { isIgnored } from '../lib/clerk/request/ignored.ts'
import type { RequestReport, TokenReport } from '../lib/inspect/types.ts'
import { cannotRead, describeFinding, print, printJson, readKey } from './terminal.ts'
import { FLAG, LIST, oneOf, readArgs, TEXT, timeOf, UsageError, type Command } from './usage.ts'

const MARKS = { passed: '✓', failed: '✕', unknown: '?', skipped: '-' }
const OPTIONS = {
  key: LIST,
  azp: LIST,
  aud: LIST,
  iss: LIST,
  alg: LIST,
  accepts: LIST,
  at: TEXT,
  skew: TEXT,
  profile: TEXT,
  satellite: FLAG,
  'satellite-auto-sync': FLAG,
  domain: TEXT,
  'proxy-url': TEXT,
  'secret-encoding': TEXT,
  json: FLAG,
  markdown: FLAG,
}

/** Stops just past the limit, which is enough for the input to be refused. */
async function readInput(path = '-'): Promise<Uint8Array> {
  if (path === '-' && process.stdin.isTTY) console.error('Paste the token, then press Enter and Ctrl-D.')
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      chunks.push(chunk)
      size += chunk.length
      if (size > MAX_INPUT_LENGTH) break
    }
  } catch (cause) {
    throw cannotRead(path, cause)
  }
  return Buffer.concat(chunks)
}

function optionsOf(values: ReturnType<typeof readArgs<typeof OPTIONS>>['values']): InspectOptions {
  if (!/^\d+(\.\d+)?$/.test(values.skew ?? '0')) throw new UsageError(`--skew takes seconds, not '${values.skew}'.`)
  return {
    now: timeOf(values.at),
    keys: values.key?.map(readKey),
    secretEncoding: oneOf('secret-encoding', values['secret-encoding'], ['text', 'base64', 'base64url', 'hex']),
    profile: oneOf('profile', values.profile, ['auto', 'generic', 'clerk', 'tinybird']),
    acceptsToken: values.accepts?.map((type) =>
      oneOf('accepts', type, ['session_token', 'm2m_token', 'oauth_token', 'api_key'])!,
    ),
    authorizedParties: values.azp,
    audience: values.aud,
    issuer: values.iss,
    algorithms: values.alg,
    isSatellite: values.satellite,
    satelliteAutoSync: values['satellite-auto-sync'],
    domain: values.domain,
    proxyUrl: values['proxy-url'],
    clockSkewInMs: values.skew === undefined ? undefined : Number(values.skew) * 1000,
  }
}

function describe(report: TokenReport): string {
  const { verdict, label, reason, source, request, checks, judgedAt } = report
  const place = [request && `${request.method} ${request.url}`, request?.status, source].filter(Boolean).join(', ')
  const lines = checks.flatMap(({ name, status, actual, expected, findings }) => [
    `  ${MARKS[status]} ${name.padEnd(13)}${actual}${status === 'failed' ? ` (expected ${expected})` : ''}`,
    ...findings.map((finding) => `      ${describeFinding(finding)}`),
  ])
  const headline = [verdict.toUpperCase(), label, reason].filter(Boolean).join(' · ')
  const context = `  as of ${utc(judgedAt)}${place && `, from ${place}`}`
  return [headline, context, ...lines, explain(report).payload?.text].filter(Boolean).join('\n')
}

function describeRequest({ method, url, status, clerk, findings }: RequestReport): string {
  if (!clerk) return ''
  const headline = [
    clerk.status.replace('-', ' ').toUpperCase(),
    `${method} ${url.replace(/\?.*/s, '')}`,
    status,
    clerk.reason,
  ]
  return [headline.filter(Boolean).join(' · '), ...findings.map((finding) => `  ${describeFinding(finding)}`)].join(
    '\n',
  )
}

function describeValues({ actual, actualLabel = '', expected, expectedLabel = '', serverSaid }: Diagnosis): string[] {
  const rows = [
    [actualLabel, actual],
    [expectedLabel, expected],
    ['Server said', serverSaid],
  ].filter(([, value]) => value !== undefined)
  const width = Math.max(...rows.map(([label = '']) => label.length))
  return rows.map(([label = '', value]) => `${label.padEnd(width)}  ${value}`)
}

function describeDiagnosis(diagnosis: Diagnosis): string {
  const { outcome, label, cause, fix, others, suspects, next } = diagnosis
  const details = [
    ...describeValues(diagnosis),
    ...(fix ? [`Fix: ${fix}`] : []),
    ...others.map(({ headline, message }) => `${MARKS.failed} ${headline ?? message}`),
    ...(suspects.length > 0 ? [outcome === 'refused' ? 'Most likely reasons:' : 'A server may still refuse it:'] : []),
    ...suspects.map(({ message }, index) => `${index + 1}. ${message}`),
    ...(next ? [`Next: ${next.into === 'key' ? 'Give the key with --key.' : `${next.label}. ${next.detail}`}`] : []),
  ]
  return [`${label}: ${cause}`, ...details.map((line) => `  ${line}`)].join('\n')
}

/** The findings are the app's too, and name its box for keys. */
const withKeyHint = (text: string) =>
  /\b(?:in|into|to) Key\b/.test(text) ? `${text}\n\n"Key" is the app's box for keys. Here, use --key FILE.` : text

async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArgs(args, OPTIONS, 1)
  const options = optionsOf(values)
  const inspection = await inspectInput(await readInput(positionals[0]), options, values.at !== undefined)
  const { diagnosis, tokens, requests, findings } = inspection
  if (values.json) printJson(inspection)
  else if (values.markdown && (diagnosis || tokens.length + requests.length > 0)) print(markdownReports(inspection))
  else {
    const isOverruled = diagnosis?.outcome === 'refused' && tokens.some(({ verdict }) => verdict !== 'rejected')
    const sections = [
      diagnosis && describeDiagnosis(diagnosis),
      isOverruled && 'The checks below use only your options, and not the errors or settings in the input.',
      ...requests.map(describeRequest),
      ...tokens.map(describe),
      findings.map(describeFinding).join('\n'),
    ]
    print(withKeyHint(sections.filter(Boolean).join('\n\n')) || 'The input is empty.')
  }

  const judged = tokens.filter(({ kind, findings }) => kind !== 'publishable_key' && !isIgnored(findings))
  return judged.length > 0 && judged.every(({ verdict }) => verdict === 'accepted') && !findings.some(isError) ? 0 : 1
}

export const inspect: Command = {
  run,
  help: `Usage: tokenscope inspect [FILE] [options]

Finds the requests, tokens, errors and settings in a file or in standard input.
Prints the diagnosis, then each check. Exits 0 only if all tokens are accepted by these options.

  --key FILE             PEM, JWK, JWKS, secret or .env file (repeatable)
  --azp ORIGIN           Authorized party (repeatable)
  --aud AUDIENCE         Audience (repeatable)
  --iss ISSUER           Issuer (repeatable)
  --alg ALGORITHM        Allowed algorithm (repeatable)
  --accepts TYPE         session_token, m2m_token, oauth_token or api_key (repeatable; default any)
  --at TIME              ISO time or Unix seconds. Default: now, or each request's time in a HAR
  --skew SECONDS         Default 5 for Clerk, else 0
  --profile NAME         auto, generic, clerk or tinybird
  --satellite            The app is a Clerk satellite; needs --domain or --proxy-url
  --satellite-auto-sync  It fetches the session on a first visit
  --domain HOST          The satellite's domain
  --proxy-url URL        The proxy in front of Clerk's Frontend API
  --secret-encoding E    text, base64, base64url or hex
  --markdown             A bug report, without signatures or secrets
  --json                 The whole result as JSON`,
}
