import type { PresetName } from '../../lib/clerk/mint/presets.ts'

export const EXAMPLE_WORKSPACE = '00000000-0000-4000-8000-000000000000'

export const tinybirdTemplate = (scopes: object[]) => ({
  workspace_id: EXAMPLE_WORKSPACE,
  name: 'frontend_jwt',
  scopes,
})

/** How each preset starts. What Clerk adds to each is in lib/clerk/mint/presets.ts. */
export const PRESETS: Record<
  PresetName,
  { title: string; hint: string; algorithm: string; lifetime: number; template: object }
> = {
  template: {
    title: 'Clerk JWT template',
    hint: 'Type {{ for shortcodes',
    algorithm: 'RS256',
    lifetime: 60,
    template: {
      aud: 'my-service',
      email: '{{user.primary_email_address}}',
      name: "{{user.full_name || 'Anonymous'}}",
      org: '{{org.slug}}',
    },
  },
  tinybird: {
    title: 'Tinybird',
    hint: 'Sign it with the admin token',
    algorithm: 'HS256',
    lifetime: 3600,
    template: tinybirdTemplate([{ type: 'PIPES:READ', resource: 'top_pages', fixed_params: { org_id: '{{org.id}}' } }]),
  },
  session2: {
    title: 'Clerk session, version 2',
    hint: 'Your custom claims',
    algorithm: 'RS256',
    lifetime: 60,
    template: { email: '{{user.primary_email_address}}' },
  },
  session1: {
    title: 'Clerk session, version 1',
    hint: 'Your custom claims',
    algorithm: 'RS256',
    lifetime: 60,
    template: { email: '{{user.primary_email_address}}' },
  },
  m2m: {
    title: 'Clerk M2M JWT',
    hint: 'sub must start with mch_',
    algorithm: 'RS256',
    lifetime: 3600,
    template: { sub: 'mch_2billing', scopes: 'mch_2api' },
  },
  oauth: {
    title: 'Clerk OAuth JWT',
    hint: 'For the test user',
    algorithm: 'RS256',
    lifetime: 3600,
    template: { client_id: 'client_2example', scope: 'profile email' },
  },
  plain: {
    title: 'Plain claims',
    hint: 'Any JSON claims, without shortcodes',
    algorithm: 'HS256',
    lifetime: 3600,
    template: { sub: '42' },
  },
}

export const ALGORITHMS = [
  ...['HS', 'RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => family + bits)),
  'EdDSA',
  'Ed25519',
  'Ed448',
  'ES256K',
  'ML-DSA-44',
  'ML-DSA-65',
  'ML-DSA-87',
]
