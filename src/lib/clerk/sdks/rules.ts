import { info, warning } from '../../finding.ts'
import { asList, check, skipped } from '../../jwt/checks/check.ts'
import { checkAudience } from '../../jwt/checks/parties.ts'
import type { Check, Checker, ProfileRules, Subject } from '../../jwt/verify/types.ts'
import { show } from '../../text/wording.ts'
import { checkOtherSdks } from '../other-sdks.ts'
import { clerkBackend } from '../profile.ts'
import type { ShownSdk } from './sdks.ts'

export const sdkNote = ({ name, evidence }: ShownSdk) =>
  info('clerk-sdk', `This answer is for Clerk's ${name} SDK, because the paste has ${show(evidence)}.`)

function strictAudience(subject: Subject, { name }: ShownSdk): Check | undefined {
  const { aud } = subject.claims
  if (asList(subject.expected.audience).length > 0 || aud === undefined) return checkAudience(subject)
  const message = `The token has an aud, and Clerk's ${name} SDK refuses that unless you give it an audience.`
  const finding = warning(
    'aud-unexpected',
    message,
    `Pass audience=${show(aud)}, or take aud out of the session token.`,
  )
  return check('aud', show(aud), 'your audience', [{ ...finding, about: 'aud', explains: ['aud'] }], 'skipped')
}

/** What this SDK makes of a check that the JavaScript SDK made. */
function adapted(checker: Checker, subject: Subject, sdk: ShownSdk): Check | undefined {
  const result = checker(subject)
  switch (result?.name) {
    case 'azp': {
      const isSkipped = sdk.azp === 'unchecked' || (sdk.azp === 'optional' && !subject.claims.azp)
      return isSkipped ? skipped('azp', result.actual, 'any origin') : result
    }
    case 'aud':
      if (sdk.aud === 'unchecked') return skipped('aud', result.actual)
      return sdk.aud === 'strict' ? strictAudience(subject, sdk) : result
    case 'cat':
      return sdk.takesTemplateTokens ? undefined : result
    case 'nbf':
      return sdk.hasNoEarlySkew ? checker({ ...subject, skewMs: 0 }) : result
    default:
      return result
  }
}

/** The checks of the JavaScript SDK, changed where this one differs. */
export function rulesOf(sdk: ShownSdk): ProfileRules {
  const note: Checker = () =>
    sdk.name === 'JavaScript' ? undefined : check('SDK', sdk.name, 'any', [sdkNote(sdk)], 'skipped')
  const adapt = (checker: Checker): Checker =>
    checker === checkOtherSdks ? note : (subject) => adapted(checker, subject, sdk)
  return {
    ...clerkBackend,
    defaultSkewMs: sdk.skewMs ?? clerkBackend.defaultSkewMs,
    checks: (subject) => clerkBackend.checks(subject).map(adapt),
  }
}
