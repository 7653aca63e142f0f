import type { WebhookReport } from '../../lib/clerk/webhook/verify.ts'
import type { Finding } from '../../lib/finding.ts'
import type { Diagnosis } from '../../lib/inspect/diagnosis/types.ts'
import type { Check } from '../../lib/jwt/verify/types.ts'

const OUTCOMES = {
  accepted: { outcome: 'accepted', label: 'Accepted' },
  rejected: { outcome: 'refused', label: 'Rejected' },
  unverified: { outcome: 'unverified', label: 'Unverified' },
} as const

const isGrave = ({ severity }: Finding) => severity !== 'info'
/** Any webhook is stale five minutes after it was copied, so that is rarely the answer. */
const isStale = ({ code }: Finding) => code === 'webhook-timestamp-stale'

/** Every failure, then what is undecided, and then the warnings. */
export function leadingFindings(checks: Check[]): Finding[] {
  const findingsOf = (wanted: Check['status']) =>
    checks.flatMap(({ status, findings }) => (status === wanted ? findings : []))
  const failures = findingsOf('failed').filter(isGrave)
  failures.sort((a, b) => Number(isStale(a)) - Number(isStale(b)))
  return [...failures, ...findingsOf('unknown'), ...findingsOf('passed').filter(isGrave)]
}

export function diagnoseWebhook({ verdict, checks }: WebhookReport): Diagnosis {
  const findings = leadingFindings(checks)
  const finding = verdict === 'accepted' ? undefined : findings.shift()
  const fallback =
    verdict === 'accepted' ? 'The signature is valid, and the timestamp is recent.' : "We can't verify this webhook."
  return {
    ...OUTCOMES[verdict],
    about: null,
    cause: finding?.message ?? fallback,
    fix: finding?.fix,
    action: finding?.action,
    others: findings,
    suspects: [],
  }
}
