import type { SecretEncoding } from '../../lib/jwt/keys/types.ts'
import type { Minted, MintRequest } from '../../lib/clerk/mint/mint.ts'
import type { PresetName } from '../../lib/clerk/mint/presets.ts'
import { clock } from '../../ui/clock.svelte.ts'
import { Latest } from '../../ui/latest.svelte.ts'
import { messageOf, notices } from '../../ui/notices.svelte.ts'
import { navigation } from '../navigation.svelte.ts'
import { assignKnown } from '../settings.svelte.ts'
import { verifier } from '../verifier.svelte.ts'
import { ALGORITHMS, EXAMPLE_WORKSPACE, PRESETS, tinybirdTemplate } from './presets.ts'
import { loadMint, saveMint } from './store.ts'

const asJson = (value: object) => JSON.stringify(value, null, 2)

export const draft = $state({
  preset: 'template' as PresetName,
  template: asJson(PRESETS.template.template),
  lifetimeSeconds: 60 as number | null,
  skewSeconds: 5 as number | null,
  issuer: 'https://example-app-42.clerk.accounts.dev',
  origin: 'http://localhost:3000',
})

export const signer = $state({ algorithm: 'RS256', key: '', encoding: 'text' as SecretEncoding })

export const person = $state({
  source: 'Form' as 'Form' | 'JSON',
  form: {
    id: 'user_2example',
    firstName: 'Test',
    lastName: 'User',
    email: 'test@example.com',
    publicMetadata: '{"plan": "pro"}',
    unsafeMetadata: '',
  },
  json: '',
  hasOrganization: true,
  organization: {
    id: 'org_acme',
    name: 'Acme',
    slug: 'acme',
    role: 'org:admin',
    permissions: 'org:reports:read, org:reports:manage',
  },
})

export const minted = new Latest<Minted>()

/** What we last put into the two boxes. Anything else is the user's, and is not replaced unasked. */
const ours = $state({ template: draft.template, key: '' })

export async function generateKey() {
  const { algorithm, key: before } = signer
  const { preset } = draft
  const key = await verifier
    .call((api) => api.generateKey(algorithm, preset === 'tinybird' ? EXAMPLE_WORKSPACE : undefined))
    .catch((cause: unknown) => void notices.show(`This browser can't make a key for ${algorithm}: ${messageOf(cause)}`))
  if (!key || signer.key !== before || signer.algorithm !== algorithm) return
  if (before !== ours.key && before.trim())
    notices.offerUndo('The new key replaced yours.', () => (signer.key = before))
  Object.assign(signer, { key, encoding: 'text' })
  ours.key = key
}

export const isKeyGenerated = () => signer.key !== '' && signer.key === ours.key

/** A key that is pasted into the middle of the generated one would sign with neither. */
export function replaceGeneratedKey(pasted: string): boolean {
  if (!isKeyGenerated()) return false
  signer.key = pasted.replace(/\r\n?/g, '\n').trim()
  return true
}

export function chooseAlgorithm(algorithm: string) {
  signer.algorithm = algorithm
  if (signer.key === ours.key || !signer.key.trim()) void generateKey()
}

function replaceDraft(changes: Partial<typeof draft>) {
  const before = { ...draft }
  if (draft.template !== ours.template)
    notices.offerUndo('Your template was replaced.', () => Object.assign(draft, before))
  Object.assign(draft, changes)
  ours.template = draft.template
}

export async function choosePreset(preset: PresetName) {
  const { template, lifetime, algorithm } = PRESETS[preset]
  replaceDraft({ preset, template: asJson(template), lifetimeSeconds: lifetime })
  chooseAlgorithm(algorithm)
  if (preset === 'tinybird') await suggestScopes()
}

async function suggestScopes() {
  const scopes = await (await import('../pipes/open-from-elsewhere.ts')).suggestScopes()
  if (scopes.length > 0 && draft.template === asJson(PRESETS.tinybird.template))
    replaceDraft({ template: asJson(tinybirdTemplate(scopes)) })
}

export function useTemplate(template: string) {
  const preset = template.includes('workspace_id') ? 'tinybird' : 'template'
  replaceDraft({ preset, template: template.replace(/\r\n?/g, '\n'), lifetimeSeconds: 60 })
  ours.template = ''
  chooseAlgorithm(PRESETS[preset].algorithm)
  navigation.panel = 'Mint'
}

export function useAsTestUser(json: string) {
  Object.assign(person, { source: 'JSON', json })
  navigation.panel = 'Mint'
}

/** The live clock is read but not followed, so that the token on screen holds still. */
function mintRequest(): MintRequest {
  return {
    ...draft,
    ...signer,
    lifetimeSeconds: draft.lifetimeSeconds ?? undefined,
    skewSeconds: draft.skewSeconds ?? undefined,
    user: person.source === 'Form' ? { ...person.form } : person.json,
    organization: person.hasOrganization ? { ...person.organization } : undefined,
    now: new Date(clock.pinned ?? Date.now()),
  }
}

/** Signs again, so that what is copied or tried has its whole lifetime ahead. */
export async function mintAnew(): Promise<Minted> {
  const request = mintRequest()
  const result = await verifier.call((api) => api.mint(request))
  minted.value = result
  return result
}

/** Keeps `minted` current for as long as the calling component lives. */
export function followDraft() {
  if (!signer.key) void generateKey()
  $effect(() => {
    const request = mintRequest()
    minted.request(() => verifier.call((api) => api.mint(request)))
  })
}

/** A template that we wrote, perhaps from the example project, is not the user's and is left out. */
function ownFields() {
  const template = draft.template === ours.template ? undefined : draft.template
  return JSON.stringify({ draft: { ...draft, template }, algorithm: signer.algorithm, person })
}

const fieldsOf = (value: unknown): Record<string, unknown> => ({ ...(value as object) })

function restore(stored: Record<string, unknown>) {
  const { preset, template, lifetimeSeconds, skewSeconds } = fieldsOf(stored.draft)
  if (typeof preset !== 'string' || !Object.hasOwn(PRESETS, preset)) return
  ours.template = asJson(PRESETS[preset as PresetName].template)
  draft.template = ours.template
  assignKnown(draft, stored.draft)
  if (lifetimeSeconds === null) draft.lifetimeSeconds = null
  if (skewSeconds === null) draft.skewSeconds = null
  signer.algorithm = ALGORITHMS.find((name) => name === stored.algorithm) ?? PRESETS[draft.preset].algorithm

  const { form, organization, source, ...others } = fieldsOf(stored.person)
  assignKnown(person.form, form)
  assignKnown(person.organization, organization)
  assignKnown(person, others)
  if (source === 'JSON') person.source = source

  if (preset === 'tinybird' && template === undefined) void suggestScopes()
  if (stored.isRedacted) notices.show("We never store secrets, so they're missing from your template or test user.")
}

restore(loadMint() ?? {})

// Other panels change the draft too, so this outlives the Mint panel.
$effect.root(() => {
  const restored = ownFields()
  let isChanged = false
  $effect(() => {
    const [fields, key] = [ownFields(), signer.key.trim()]
    isChanged ||= fields !== restored
    if (isChanged) void verifier.call((api) => api.storableFields(fields, key)).then(saveMint, () => {})
  })
})
