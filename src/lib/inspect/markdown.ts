import type { Finding } from '../finding.ts'
import { utc } from '../text/time.ts'
import type { Inspection } from './inspect.ts'
import type { RequestReport, TokenReport } from './types.ts'
import { explain } from './explain.ts'
import { redact } from '../text/redact.ts'

type Reported = Omit<Inspection, 'diagnosis'> & Partial<Pick<Inspection, 'diagnosis'>>

const PRIVATE_JWK_MEMBER = 'd|k|p|q|dp|dq|qi'
const SECRET_NAME = String.raw`[^"\n]{0,40}(?:passw(?:or)?d|secret|api_?key|private_?key)[^"\n]{0,40}`
const JSON_STRING = String.raw`"(?:[^"\\]|\\.)*"`
/** `"d": "…"` or `"client_secret": "…"`. */
const SECRET_MEMBER = new RegExp(`("(?:${PRIVATE_JWK_MEMBER}|${SECRET_NAME})": )${JSON_STRING}`, 'gi')

const isConfidential = ({ kind, wrapsEncrypted, source }: TokenReport) =>
  kind === 'jwe' || wrapsEncrypted || source.includes('encrypted')

/** Keeps a token's text from becoming a link, an image, a mention or a table cell of its own. */
const plain = (text: string) =>
  redact(text)
    .replace(/[\\`*[\]<>|~&@]|(?<![a-z\d])_|_(?![a-z\d])/gi, '\\$&')
    .replace(/[\r\n]+/g, ' ')

function fenced(title: string, json: string | undefined): string[] {
  if (!json) return []
  const longest = (json.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2)
  const fence = '`'.repeat(longest + 1)
  return [`**${title}**`, `${fence}json\n${redact(json).replace(SECRET_MEMBER, '$1"…"')}\n${fence}`]
}

const bullet = ({ severity, code, message, fix }: Finding) =>
  `- ${severity} \`${code}\`: ${plain(`${message} ${fix ?? ''}`.trim())}`

/** Markdown for a bug report. It has no signature, key, secret or decrypted content, so the token cannot be rebuilt from it. */
export function markdownReport(report: TokenReport, context: Finding[] = []): string {
  const { verdict, label, reason, checks, findings, request, judgedAt, profile, source } = report
  const { header, payload } = explain(report)
  const facts = [`Judged at ${utc(judgedAt)} with the ${profile} profile.`]
  if (source) facts.push(`Found in: ${source}.`)
  if (request)
    facts.push(`Request: ${request.method} ${request.url}${request.status ? `, answered ${request.status}` : ''}.`)
  const isHidden = isConfidential(report)
  const rows = checks.map(
    ({ name, status, actual, expected }) =>
      `| ${[name, status, isHidden ? '' : actual, expected].map(plain).join(' | ')} |`,
  )
  const shown = isHidden
    ? findings.map(({ code, severity }) => ({ code, severity, message: 'left out, as it may quote the content' }))
    : findings
  return [
    `### ${label}: ${verdict}${reason ? ` (\`${reason}\`)` : ''}`,
    plain(facts.join(' ')),
    ['| Check | Result | Actual | Expected |', '| --- | --- | --- | --- |', ...rows].join('\n'),
    [...shown, ...context].map(bullet).join('\n'),
    ...fenced('Header', header?.text),
    ...fenced('Claims', isHidden ? undefined : payload?.text),
    'Made with Tokenscope. The signature and all keys are left out.',
  ]
    .filter(Boolean)
    .join('\n\n')
}

function requestSection({ method, url, status, clerk, findings }: RequestReport): string[] {
  if (!clerk) return []
  const request = `${method} ${url.replace(/\?.*/s, '')}${status ? `, answered ${status}` : ''}.`
  return [
    `### Request: ${clerk.status}${clerk.reason ? ` (\`${clerk.reason}\`)` : ''}`,
    plain(request),
    findings.map(bullet).join('\n'),
  ]
}

function diagnosisSection({ diagnosis, tokens }: Reported): string[] {
  if (!diagnosis) return []
  const { label, cause, actual, actualLabel, expected, expectedLabel, fix, serverSaid, others, suspects } = diagnosis
  if (tokens.some(isConfidential)) return [`## ${label}`, 'The cause is left out, as it may quote encrypted content.']
  const facts = [
    actual !== undefined && `${actualLabel}: ${actual}`,
    expected !== undefined && `${expectedLabel}: ${expected}`,
    serverSaid && `The server said: ${serverSaid}`,
    ...others.map(({ headline, message }) => `Also: ${headline ?? message}`),
  ]
  return [
    `## ${label}: ${plain(cause)}`,
    facts.flatMap((fact) => (fact ? `- ${plain(fact)}` : [])).join('\n'),
    plain(fix ?? ''),
    suspects.map(({ message }, index) => `${index + 1}. ${plain(message)}`).join('\n'),
  ]
}

/** The diagnosis, each request's answer, then each token's report. */
export function markdownReports(reported: Reported): string {
  const { requests, tokens, findings } = reported
  const reports =
    tokens.length > 0 ? tokens.map((report) => markdownReport(report, findings)) : [findings.map(bullet).join('\n')]
  return [...diagnosisSection(reported), ...requests.flatMap(requestSection), ...reports].filter(Boolean).join('\n\n')
}
