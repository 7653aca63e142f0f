import type { OpenProject } from './project/open-project.svelte.ts'

export const EXAMPLE_NAME = 'example'

export const EXAMPLE_PIPE = `DESCRIPTION >
    The most viewed pages of one organization.

NODE views
SQL >
    %
    SELECT path, count() AS views
    FROM page_views
    WHERE org_id = {{ String(org_id, description="The tenant") }}
        AND timestamp >= {{ Date(since, '2026-01-01', description="First day to count") }}
        {% if defined(countries) %}
        AND country IN {{ Array(countries, 'String', description="Comma-separated codes") }}
        {% end %}
    GROUP BY path

NODE result
SQL >
    %
    SELECT * FROM views
    ORDER BY views DESC
    LIMIT {{ Int32(limit, 10, description="How many pages") }}

TYPE endpoint
`

/** Call it as a project is left. Mint's template for the example is suggested anew, unless the user has changed it. */
export async function replaceExampleTemplate({ data, worker }: OpenProject) {
  if (data.name !== EXAMPLE_NAME) return
  const [scopes, { draft, choosePreset }, { PRESETS, tinybirdTemplate }] = await Promise.all([
    worker.call((api) => api.exampleScopes()),
    import('../mint/state.svelte.ts'),
    import('../mint/presets.ts'),
  ])
  const untouched = [tinybirdTemplate(scopes), PRESETS.tinybird.template].map((each) => JSON.stringify(each, null, 2))
  if (draft.preset === 'tinybird' && untouched.includes(draft.template)) await choosePreset('tinybird')
}
