import { isError, warning, type Finding } from '../../finding.ts'
import { indented } from '../../text/json-layout.ts'
import type { JsonObject } from '../../text/json.ts'
import { readClerkKey } from '../keys.ts'
import { fillPreset, headerOf, type ClaimsOptions, type PresetName } from './presets.ts'
import type { ClaimsContext } from './shortcodes.ts'
import { sign, type Signed, type Signer } from '../../jwt/sign.ts'
import { readLooseObject, readUser, userFromObject, type TestUser } from './user.ts'

export type UserForm = Record<'id' | 'firstName' | 'lastName' | 'email' | 'publicMetadata' | 'unsafeMetadata', string>
export type OrganizationForm = Record<'id' | 'name' | 'slug' | 'role' | 'permissions', string>

export interface MintRequest extends ClaimsOptions, Signer {
  preset: PresetName
  template: string
  /** The form, or pasted text. */
  user: UserForm | string
  organization?: OrganizationForm
}

export interface Minted extends Omit<Signed, 'findings'> {
  /** Indented. Absent while the template or the user cannot be read. */
  claims?: string
  templateFindings: Finding[]
  userFindings: Finding[]
  keyFindings: Finding[]
}

function userFromForm({ email, publicMetadata, unsafeMetadata, ...names }: UserForm, nowMs: number): TestUser {
  const [open, unsafe] = [
    readLooseObject('public_metadata', publicMetadata || '{}'),
    readLooseObject('unsafe_metadata', unsafeMetadata || '{}'),
  ]
  if (!open.object || !unsafe.object) return { findings: [...open.findings, ...unsafe.findings] }
  const given = Object.fromEntries(Object.entries(names).filter(([, value]) => value !== ''))
  return userFromObject(
    { ...given, emailAddress: email ? [email] : [], publicMetadata: open.object, unsafeMetadata: unsafe.object },
    nowMs,
  )
}

/** A pasted membership brings its own organization. */
function withOrganization(context: ClaimsContext, form: OrganizationForm | undefined): ClaimsContext {
  const { permissions = '', ...fields } = form ?? {}
  const fromForm = form && {
    org: { ...fields, public_metadata: {} },
    org_membership: { permissions: permissions.split(/[\s,]+/).filter(Boolean), public_metadata: {} },
  }
  const whole: ClaimsContext = { ...fromForm, ...context }
  const { id, role } = (whole.org ?? {}) as JsonObject
  return { ...whole, user: { ...whole.user, organizations: id ? { [String(id)]: role } : {} } }
}

function algorithmProblems({ preset, algorithm }: MintRequest): Finding[] {
  if (preset === 'tinybird' && algorithm !== 'HS256')
    return [warning('algorithm-mismatch', 'Tinybird checks only HS256, so it will refuse this token.')]
  const isForClerk = !['tinybird', 'template', 'plain'].includes(preset)
  return isForClerk && algorithm !== 'RS256'
    ? [warning('algorithm-mismatch', 'Clerk signs with RS256, and its SDK accepts nothing else with a PEM key.')]
    : []
}

export async function mint(request: MintRequest): Promise<Minted> {
  const { preset, template, user, organization, now = new Date() } = request
  const { context, findings: userFindings } =
    typeof user === 'string' ? readUser(user, now.getTime()) : userFromForm(user, now.getTime())
  const { payloadText, findings } = fillPreset(preset, template, withOrganization(context ?? {}, organization), request)
  const isUserMissing = !context && preset !== 'plain'
  const unsigned = {
    templateFindings: isUserMissing ? findings.filter(isError) : findings,
    userFindings,
    keyFindings: [],
  }
  if (payloadText === undefined || isUserMissing) return unsigned

  const { findings: keyFindings, ...signed } = await sign(payloadText, headerOf(preset), request, readClerkKey)
  return {
    ...unsigned,
    ...signed,
    claims: indented(payloadText),
    keyFindings: [...keyFindings, ...algorithmProblems(request)],
  }
}
