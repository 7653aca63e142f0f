import { error, warning } from '../../finding.ts'
import { parseUrl, UNKNOWN_ORIGIN } from '../../http/exchange.ts'
import { CLIENT_UAT, SESSION } from './cookies.ts'
import { needsHandshake, redirectCount, signedOut, throws } from './outcomes.ts'
import type { Answer, Rule, Situation } from './types.ts'

/** `accounts.calm-owl-1.lcl.dev` */
const OLD_PORTAL = /^accounts\..*\.(?:lcl\.dev|lclstage\.dev|lclclerk\.com)$/
/** `calm-owl-1.accounts.dev`, but not the Frontend API at `calm-owl-1.clerk.accounts.dev`. */
const PORTAL = /(?<!\.clerk)\.(?:accounts\.dev|accountsstage\.dev|accounts\.lclclerk\.com)$/

const isDevelopmentPortal = (host: string) => OLD_PORTAL.test(host) || PORTAL.test(host)
const isTopLevelPage = ({ http }: Situation) =>
  http.method === 'GET' && http.headers.get('sec-fetch-dest') === 'document'

export const signInTime = ({ cookies, suffix }: Situation) =>
  Number.parseInt(cookies.all.get(CLIENT_UAT + suffix) ?? '') || 0

export const satelliteHasDomain: Rule = ({ settings: { isSatellite, domain, proxyUrl, acceptsToken } }) => {
  if (!isSatellite || domain || proxyUrl || acceptsToken === 'm2m_token') return undefined
  return throws('A satellite app needs a domain or a proxy URL, and this one has neither.', 'Set domain or proxyUrl.')
}

/** A satellite has no cookies of its own until it has fetched them from the primary domain. */
export const satelliteSync: Rule = (situation) => {
  const { settings, url, cookies, suffix } = situation
  const synced = url.searchParams.get('__clerk_synced')
  if (!settings.isSatellite || !isTopLevelPage(situation) || synced === 'true') return undefined
  const hasCookies = Boolean(cookies.all.get(SESSION + suffix)) || signInTime(situation) !== 0
  if (synced === 'false' || (!hasCookies && settings.satelliteAutoSync)) {
    const cause =
      synced === 'false'
        ? 'The URL asks for a sync with __clerk_synced=false'
        : 'This satellite domain has no session cookies yet'
    const fix = "If it repeats, check that this domain is listed as a satellite in Clerk's dashboard."
    return needsHandshake(
      situation,
      warning('satellite-needs-syncing', `${cause}, so the session is fetched from the primary domain.`, fix),
    )
  }
  if (hasCookies) return undefined
  const message =
    "This satellite domain has no session cookies, and it won't ask the primary domain for them by itself."
  return signedOut(
    error('session-token-and-uat-missing', message, 'Send the user to sign in, or set satelliteAutoSync: true.'),
  )
}

export const primaryAnswersSatellite: Rule = (situation) => {
  const { isDevelopment, settings, url } = situation
  const satellite = url.searchParams.get('__clerk_redirect_url')
  if (!isDevelopment || settings.isSatellite || !satellite) return undefined
  if (!parseUrl(satellite))
    return throws('__clerk_redirect_url is not an absolute URL.', 'Give it a scheme and a host.')
  const message =
    'A satellite domain asks for the session with __clerk_redirect_url, so the browser is sent back there.'
  return needsHandshake(
    situation,
    warning('primary-responds-to-syncing', message, 'If this app is the satellite, set isSatellite.'),
  )
}

/** Behind a proxy, the proxy's host counts as Clerk's, and the account portal no longer does. */
function isClerkPage(page: URL, { settings: { proxyUrl }, frontendApi, url, isDevelopment }: Situation): boolean {
  if (isDevelopment && isDevelopmentPortal(page.hostname)) return true
  if (proxyUrl) return page.hostname === parseUrl(proxyUrl, url.origin)?.hostname
  const portal = frontendApi?.replace(/clerk\.(?:accounts\.)?/, 'accounts.')
  return page.hostname === frontendApi || page.origin === `https://${portal}`
}

/** A user who arrives from another site may have signed out on a satellite, so even a good token is checked again. */
export function crossOriginSync(situation: Situation): Answer | undefined {
  const { settings, http, url } = situation
  const referrer = parseUrl(http.headers.get('referer') ?? '')
  if (settings.isSatellite || !isTopLevelPage(situation) || redirectCount(situation) !== 0) return undefined
  if (!referrer || referrer.origin === url.origin || isClerkPage(referrer, situation)) return undefined
  const here = url.origin === UNKNOWN_ORIGIN ? 'a host that the paste does not name' : url.origin
  const message = `The token is fine, but the user came to ${here} from ${referrer.origin}, so Clerk checks the session again.`
  const fix = 'If those are the same site, have your proxy send X-Forwarded-Host and X-Forwarded-Proto.'
  return needsHandshake(situation, warning('primary-domain-cross-origin-sync', message, fix))
}
