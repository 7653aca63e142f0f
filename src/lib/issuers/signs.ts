import { asList } from '../jwt/checks/check.ts'
import { audiencesOf } from '../jwt/checks/parties.ts'
import type { FailedCheck } from '../jwt/error-text.ts'
import type { Subject } from '../jwt/verify/types.ts'
import { show } from '../text/wording.ts'
import type { Rule } from './issuer.ts'

const logged = ({ found }: Subject) => found.logged ?? []

export const isLoggedBy = (subject: Subject, vendor: string) => logged(subject).some(({ source }) => source === vendor)

export const logSays = (subject: Subject, words: string) => logged(subject).some(({ text }) => text.includes(words))

export const logBlames = (subject: Subject, ...checks: FailedCheck[]) =>
  logged(subject).some(({ check }) => check && checks.includes(check))

/** What the backend allows, by its settings or else by its logged errors, if the token has none of it. */
function unmet(subject: Subject, setting: 'audience' | 'issuer', own: unknown[]): string[] {
  const set = asList(subject.expected[setting])
  const allowed = set.length > 0 ? set : logged(subject).flatMap((failure) => failure[setting] ?? [])
  return allowed.some((each) => own.includes(each)) ? [] : allowed
}

export const unmetAudiences = (subject: Subject) => unmet(subject, 'audience', audiencesOf(subject.claims.aud))

export const unmetIssuers = (subject: Subject) => unmet(subject, 'issuer', [subject.claims.iss])

export const missesAudience = (subject: Subject) =>
  asList(subject.expected.audience).length > 0 ? unmetAudiences(subject).length > 0 : logBlames(subject, 'aud')

/** The paste shows a refusal that gives no reason. */
export const isRefused = (subject: Subject) =>
  [401, 403].includes(subject.found.request?.status ?? 0) ||
  logged(subject).some(({ text }) => /unauthorized|forbidden/i.test(text))

/** The token was sent to a URL that matches. */
export const isSentTo = ({ found }: Subject, url: RegExp) => !found.isReceived && url.test(found.request?.url ?? '')

/** NaN where either time is no number, so that no comparison holds. */
export const secondsBetween = (from: unknown, to: unknown) =>
  typeof from === 'number' && typeof to === 'number' ? to - from : NaN

/** Some backends take ID tokens on purpose, and then expect the client ID as their audience. */
export const idTokenAtApi: Rule = (subject) => {
  const { sort, claims, expected, found } = subject
  if (sort !== 'ID') return undefined
  const hasAudience = asList(expected.audience).length > 0
  const isMisplaced = hasAudience ? missesAudience(subject) : /authorization/i.test(found.source)
  if (!isMisplaced) return undefined
  return {
    about: ['aud', 'typ', 'scope'],
    message: `This is an ID token: its aud, ${show(claims.aud)}, is the app that signed the user in, not an API.`,
    fix: 'Send an API the access token. Allowing this aud lets in everyone who can sign in to that app.',
    corrects: ['token-invalid-audience'],
  }
}
