import { info, warning, type Finding } from '../finding.ts'
import { asList, check, ofClaims } from '../jwt/checks/check.ts'
import type { Advice } from '../jwt/vendor.ts'
import type { Checker } from '../jwt/verify/types.ts'
import { hasPrefix, printed } from '../text/json.ts'
import { anyOf, show } from '../text/wording.ts'
import { isClerkIssuer, isDevelopmentIssuer } from './recognize.ts'

const environmentOf = (issuer: unknown) => (isDevelopmentIssuer(issuer) ? 'development' : 'production')

function environmentMixUp(iss: unknown, expectedEnvironment: string): Finding[] {
  if (!isClerkIssuer(iss) || environmentOf(iss) === expectedEnvironment) return []
  const message = `The token comes from a ${environmentOf(iss)} instance, and your backend is set up for ${expectedEnvironment}.`
  return [warning('environment-mismatch', message, 'Give the frontend and the backend the keys of the same instance.')]
}

export const adviseOnIssuer: Advice = (finding, { claims: { iss }, expected }) => {
  const [allowed, ...others] = asList(expected.issuer)
  if (others.length > 0 || !isClerkIssuer(allowed)) return undefined
  return [finding, ...environmentMixUp(iss, environmentOf(allowed))]
}

/** Only warns: Clerk does not compare the two, and a proxy or satellite domain makes them differ rightly. */
export const checkInstance = ofClaims(({ claims: { iss }, keyring: { instances } }) => {
  const [instance] = instances
  if (!instance) return undefined
  const issuers = anyOf(instances.map(({ issuer }) => issuer))
  if (instances.some(({ issuer }) => issuer === iss)) return check('Instance', show(iss), issuers)
  const message = `iss is ${show(iss)}, but the publishable key belongs to ${issuers}.`
  return check('Instance', show(iss), issuers, [
    {
      ...warning(
        'instance-mismatch',
        message,
        'Unless a proxy explains it, give the frontend and the backend the keys of the same instance.',
      ),
      headline: 'The token and your publishable key seem to come from different Clerk instances.',
      compared: {
        actual: printed(iss),
        actualLabel: 'Token is from',
        expected: instance.issuer,
        expectedLabel: 'Your key is for',
      },
    },
    ...environmentMixUp(iss, instance.environment),
  ])
})

export const checkTemplateUse: Checker = ({ claims: { iss }, header: { cat, alg }, sort }) => {
  if (!isClerkIssuer(iss) || sort === 'ID' || (cat === undefined && hasPrefix(alg, 'RS'))) return undefined
  const message =
    "A token from a JWT template is for another service. Clerk's JavaScript SDK refuses it, though the Python one accepts it."
  return check(
    'Use',
    'JWT template',
    'not for Clerk',
    [info('clerk-template', message, 'To see why, choose the Clerk profile.')],
    'skipped',
  )
}
