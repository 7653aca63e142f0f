import { isError, type Finding } from '../finding.ts'
import { checkAllowedAlgorithm } from '../jwt/checks/token.ts'
import type { Vendor } from '../jwt/vendor.ts'
import { DECODED_CLAIMS } from '../jwt/verify/signature-shape.ts'
import type { Check, Expectations, Subject } from '../jwt/verify/types.ts'
import type { OpenedToken } from './open-token.ts'
import type { TokenReport } from './types.ts'
import { VENDORS } from './vendors.ts'

/** A wrapper is as good as the token in it. */
function checkInner(inner: TokenReport): Check {
  const status = ({ accepted: 'passed', rejected: 'failed', unverified: 'unknown' } as const)[inner.verdict]
  const actual = `${inner.label}, ${inner.verdict}`
  return {
    name: 'Inner token',
    status,
    actual,
    expected: 'accepted',
    findings: inner.findings,
    reason: inner.reason ?? undefined,
  }
}

function advised(check: Check, vendor: Vendor | undefined, subject: Subject): Check {
  if (!vendor?.advice || check.findings.length === 0) return check
  const findings = check.findings.flatMap((finding) => vendor.advice?.[finding.code]?.(finding, subject) ?? finding)
  return { ...check, findings }
}

export function judge(
  opened: OpenedToken,
  expected: Expectations,
  nowMs: number,
  requestFindings: Finding[] = [],
  isClockSet = false,
): TokenReport {
  const { found, token, classification, keyring } = opened
  const { recognition, rules, profile, vendor, adviser } = classification
  const inner = opened.inner && judge(opened.inner, expected, nowMs, [], isClockSet)
  let { signature } = opened
  if (inner && token.format === 'jwe') signature = { status: inner.signature, findings: [] }
  const skewMs = Number.isFinite(expected.clockSkewInMs) ? expected.clockSkewInMs! : rules.defaultSkewMs
  const { header, claims = {} } = token
  const subject: Subject = {
    credentials: found.credentials,
    requestFindings,
    token,
    kind: recognition.kind,
    label: recognition.label,
    evidence: recognition.evidence,
    sort: recognition.sort,
    jwksUrl: recognition.jwksUrl,
    issuer: vendor?.name,
    found,
    header,
    claims,
    signature,
    keyring,
    nowMs,
    isClockSet,
    skewMs,
    expected: inner ? {} : expected,
  }

  let checks: Check[] = []
  const findings: Finding[] = []
  for (const checker of rules.checks(subject)) {
    const result = checker(subject)
    if (result) checks.push(advised(result, adviser, subject))
  }
  // Claims that were pasted without a header say nothing of the algorithm.
  if (found.source === DECODED_CLAIMS && header.alg === undefined) checks = checks.filter(({ name }) => name !== 'alg')
  const allowedAlgorithm = checkAllowedAlgorithm(subject)
  if (allowedAlgorithm) checks.push(allowedAlgorithm)
  if (opened.review) checks = opened.review(subject, checks)
  for (const { review } of VENDORS) if (review) checks = review(subject, checks, profile === 'generic')
  if (inner) checks.push(checkInner(inner))
  for (const result of checks) findings.push(...result.findings)

  const failure = checks.find(({ status }) => status === 'failed')
  const isOpen =
    checks.some(({ status }) => status === 'unknown') || findings.some(({ code }) => code === 'crit-unsupported')
  const unlessFailed = signature.status === 'valid' && !isOpen ? 'accepted' : 'unverified'
  return {
    token: found.token,
    kind: recognition.kind,
    label: recognition.label,
    evidence: recognition.evidence,
    issuer: vendor && { name: vendor.name, sort: recognition.sort, jwksUrl: recognition.jwksUrl },
    profile,
    source: found.source,
    request: found.request,
    headerText: token.headerText,
    payloadText: token.payloadText,
    disclosedText: token.format === 'jws' ? token.disclosedText : undefined,
    wrapsEncrypted: inner && (opened.inner?.token.format === 'jwe' || inner.wrapsEncrypted === true),
    signature: signature.status,
    verdict: failure ? 'rejected' : unlessFailed,
    reason: failure ? (failure.reason ?? findings.find(isError)?.code ?? null) : null,
    judgedAt: nowMs,
    clockSkewInMs: inner?.clockSkewInMs ?? skewMs,
    checks,
    findings,
  }
}
