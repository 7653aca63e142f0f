import { navigation } from '../navigation.svelte.ts'
import { pipe, request } from './request.svelte.ts'

const PIPE = `DESCRIPTION >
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

export function loadPipeExample() {
  pipe.text = PIPE
  request.text = 'org_id=acme&countries=DE,FR'
  navigation.panel = 'Pipes'
}
