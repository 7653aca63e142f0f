import type { Subject } from '../jwt/verify/types.ts'
import { hasPrefix, textOf } from '../text/json.ts'
import { duration } from '../text/time.ts'
import { show } from '../text/wording.ts'
import type { Issuer } from './issuer.ts'
import { isLoggedBy, isSentTo, logSays, missesAudience, secondsBetween } from './signs.ts'

const ACTIONS = 'https://token.actions.githubusercontent.com'
const CLIENT_ID = /^Iv(?:1\.[a-f\d]{16}|23\w{16})$/
export const TIMES = 'Set iat to now − 60 and exp to now + 540, and sync the clock.'

const isAppId = (iss: unknown) => Number.isInteger(iss) || /^\d{1,9}$/.test(textOf(iss) ?? '')
const isClientId = (iss: unknown) => CLIENT_ID.test(textOf(iss) ?? '')
const wentToGitHub = (subject: Subject) => isSentTo(subject, /^https:\/\/api\.github\.com\//)

export const github: Issuer = {
  name: 'GitHub',
  recognize({ header, claims }) {
    const { iss } = claims
    if (iss === ACTIONS || hasPrefix(iss, `${ACTIONS}/`))
      return {
        sort: 'ID',
        label: 'GitHub Actions OIDC token',
        evidence: 'iss is GitHub Actions',
        jwksUrl: `${ACTIONS}/.well-known/jwks`,
      }
    if (isClientId(iss)) return { sort: 'custom', label: 'GitHub App JWT', evidence: "iss is a GitHub App's client ID" }
    if (!isAppId(iss) || header.alg !== 'RS256' || Object.keys(claims).sort().join() !== 'exp,iat,iss') return undefined
    return { sort: 'custom', label: "JWT, probably a GitHub App's", evidence: 'it has only iat, exp and a numeric iss' }
  },
  takes: (subject) =>
    !subject.issuer &&
    'iss' in subject.claims &&
    !subject.claims.aud &&
    (wentToGitHub(subject) || isLoggedBy(subject, github.name)),
  opaque: [
    {
      pattern: /ghs_\d+_eyJ[\w-]+\.[\w-]+\.[\w-]+|gh[pousr]_[A-Za-z\d]{36,}|github_pat_\w{40,}/,
      label: 'GitHub token',
      message:
        'Only GitHub can check this opaque token (ghp_ and github_pat_: personal; gho_: OAuth; ghu_: user; ghs_: installation; ghr_: refresh).',
      fix: "The /app endpoints take the app's JWT instead.",
    },
  ],
  claims: {
    ref: 'Branch or tag of the run',
    environment: "The job's environment, which replaces ref in sub",
    job_workflow_ref: 'The workflow file that defines the job',
  },
  rules: {
    // https://github.com/Link-/gh-token/issues/17
    'github-app-lifetime': (subject) => {
      const { iat, exp, iss } = subject.claims
      const left = secondsBetween(subject.nowMs / 1000, exp)
      // Once it has expired only its lifetime tells, and iat is backdated by a minute.
      const ahead = left > 0 ? left : secondsBetween(iat, exp) - 60
      if (subject.sort === 'ID' || !(ahead > 600)) return undefined
      return {
        about: ['exp'],
        message: `exp ${left > 0 ? 'is' : 'was about'} ${duration(ahead * 1000)} ahead. GitHub takes at most 10 minutes, by its own clock.`,
        fix: TIMES,
        isRefused: left > 0 && (isClientId(iss) || wentToGitHub(subject)),
      }
    },
    // https://github.com/microsoft/AL-Go/pull/2289
    'github-app-iat': ({ sort, claims: { iat }, nowMs }) => {
      if (sort === 'ID' || (Number.isInteger(iat) && secondsBetween(iat, nowMs / 1000) >= 0)) return undefined
      return {
        about: ['iat'],
        message: `iat is ${show(iat)}. GitHub needs whole seconds that are not in its future.`,
        fix: TIMES,
      }
    },
    // https://docs.github.com/en/apps/creating-github-apps/authenticating-with-a-github-app/generating-a-json-web-token-jwt-for-a-github-app
    'github-app-fields': (subject) => {
      const { alg = 'RS256' } = subject.header
      const { iss } = subject.claims
      if (subject.sort === 'ID') return undefined
      if (alg !== 'RS256')
        return {
          about: ['alg', 'format', 'signature'],
          message: `alg is ${show(alg)}. GitHub takes only RS256, signed with the app's private key.`,
          isRefused: isClientId(iss) || wentToGitHub(subject),
        }
      return isAppId(iss) || isClientId(iss)
        ? undefined
        : { about: ['iss', 'format'], message: `iss is ${show(iss)}, not an App ID or client ID.` }
    },
    // https://github.com/aws-actions/configure-aws-credentials/issues/775
    'github-actions-audience': (subject) => {
      if (subject.sort !== 'ID' || !missesAudience(subject)) return undefined
      return {
        about: ['aud'],
        message: "The workflow chooses aud. By default it is the repository owner's URL.",
        fix: 'Pass your audience to core.getIDToken(). Any repository can do so, so check sub too.',
        corrects: ['token-invalid-audience'],
      }
    },
    // https://github.com/aws-actions/configure-aws-credentials/issues/511, https://github.com/terraform-aws-modules/terraform-aws-iam/issues/659
    'github-actions-subject': (subject) => {
      if (subject.sort !== 'ID' || !logSays(subject, 'AssumeRole')) return undefined
      return {
        about: ['sub'],
        message: `The trust policy must match sub ${show(subject.claims.sub)} and aud ${show(subject.claims.aud)}, case and all.`,
        fix: 'An environment or pull_request replaces the branch in sub, and names may carry @ids. A wildcard lets in every run that it matches.',
      }
    },
  },
}
