import { error, info, warning, type Finding } from '../finding.ts'
import { check } from '../jwt/checks/check.ts'
import type { OpaqueToken } from '../jwt/types.ts'
import type { Vendor } from '../jwt/vendor.ts'
import type { Check, Subject } from '../jwt/verify/types.ts'
import type { Issuer, Rules } from './issuer.ts'

/** A finding loses its fix where a rule knows that the fix would do harm. */
function withoutFix(earlier: Check, codes: string[]): Check {
  const bare = (finding: Finding) => ({ ...finding, fix: undefined, action: undefined })
  return {
    ...earlier,
    findings: earlier.findings.map((finding) => (codes.includes(finding.code) ? bare(finding) : finding)),
  }
}

function applyRules(name: string, rules: Rules, subject: Subject, checks: Check[], mayReject: boolean): Check[] {
  const findings: Finding[] = []
  let reviewed = checks
  for (const [code, rule] of Object.entries(rules)) {
    const mistake = rule(subject)
    if (!mistake) continue
    const { message, headline, fix, about, isRefused, corrects } = mistake
    const report = isRefused && mayReject ? error : warning
    findings.push({ ...report(code, message, fix), headline, ...(about && { about: about[0], explains: about }) })
    if (corrects) reviewed = reviewed.map((earlier) => withoutFix(earlier, corrects))
  }
  return findings.length > 0 ? [...reviewed, check(name, subject.label, `what ${name} expects`, findings)] : checks
}

export function toVendor(issuer: Issuer): Vendor {
  const { name, recognize, takes, claims, header, deriveKeys } = issuer
  const opaque = (issuer.opaque ?? []).map(({ pattern, label, sort = 'opaque', message, fix }) => ({
    pattern,
    whole: new RegExp(`^(?:${pattern.source})$`),
    recognition: { kind: 'opaque', label, sort, evidence: 'of how it starts' },
    limit: info('token-opaque', message, fix),
  }))
  let { rules } = issuer
  return {
    name,
    async prepare() {
      rules ??= (await import('./mistakes.ts')).rulesOf(issuer)
    },
    recognize(token, source) {
      if (token.format === 'opaque')
        return opaque.find(({ recognition }) => recognition === token.recognition)?.recognition
      const recognized = recognize?.({ header: token.header, claims: token.claims ?? {}, format: token.format, source })
      if (!recognized) return undefined
      const label =
        recognized.label ?? `${name} ${recognized.sort}${recognized.sort === 'client secret' ? '' : ' token'}`
      return { ...recognized, label }
    },
    review: (subject, checks, mayReject) =>
      subject.issuer === name || takes?.(subject) ? applyRules(name, rules ?? {}, subject, checks, mayReject) : checks,
    meanings: () => ({ claims, header }),
    prefixed: opaque,
    decodeOpaque(text): OpaqueToken | undefined {
      const form = opaque.find(({ whole }) => whole.test(text))
      return (
        form && { format: 'opaque', recognition: form.recognition, limit: form.limit, text, header: {}, problems: [] }
      )
    },
    deriveKeys,
  }
}
