import type { Meanings } from '../jwt/meanings.ts'
import { printed, type JsonObject } from '../text/json.ts'
import { show } from '../text/wording.ts'
import { byOwner, organizationOf } from './claims.ts'
import { signsIn } from './handshake.ts'

function ownership(title: string, value: unknown): string[] {
  const owners = Object.entries(byOwner(value)).filter(([, names]) => names.length > 0)
  return [title, ...owners.map(([owner, names]) => `Of the ${owner}: ${names.join(', ')}`)]
}

function factorAges(value: unknown): string[] {
  const age = (minutes: unknown) => (minutes === -1 ? 'never verified' : `verified ${show(minutes)} min before issue`)
  return Array.isArray(value)
    ? ['Factor ages', `First factor ${age(value[0])}`, `Second factor ${age(value[1])}`]
    : ['Factor ages']
}

function organization(_: unknown, claims: JsonObject): string[] {
  if (claims.v !== 2) return ['Active organization. Clerk reads it only when v is 2']
  const { orgId, orgSlug, orgRole, orgPermissions } = organizationOf(claims)
  const permissions = Array.isArray(orgPermissions) && orgPermissions.length > 0 ? orgPermissions.join(', ') : 'none'
  return [
    `Active organization ${printed(orgSlug ?? orgId ?? '')}`,
    `Role: ${printed(orgRole ?? 'none')}`,
    `Permissions: ${permissions}`,
  ]
}

const CLERK_SESSION: Meanings = {
  iss: "The instance's Frontend API",
  sub: 'User id',
  azp: 'Origin that asked for this token',
  v: 'Version of the session claims',
  sts: (value) => [value === 'pending' ? 'Pending: counts as signed out by default' : 'Session status'],
  fva: factorAges,
  pla: (value) => ownership('Plan', value),
  fea: (value) => ownership('Features', value),
  o: organization,
  org_id: 'Active organization (version 1)',
  org_slug: "The organization's slug",
  org_role: 'Role in the organization',
  org_permissions: 'Permissions in the organization',
}

const BY_KIND: Record<string, Meanings> = {
  session_token: CLERK_SESSION,
  handshake_token: {
    handshake: (_, claims) => [`Cookies to set. They sign the user ${signsIn(claims) ? 'in' : 'out'}`],
  },
  m2m_token: { sub: 'The calling machine', scopes: 'Machines that it may call', aud: 'Machines that it may call' },
  publishable_key: {
    environment: 'Kind of instance',
    issuer: 'The iss of its tokens',
    jwks: 'Where its public keys are',
  },
}

const header = { kid: 'Id of the key. At Clerk, the instance id', cat: "Clerk's category: session, template or M2M" }

export const clerkMeanings = (kind: string) => ({ claims: BY_KIND[kind], header })
