import { datasource, pipe } from '../tests/support/project.js'

const COLUMNS = ['org_id', 'user_id', 'kind', 'country', 'path', 'browser', 'day', 'amount']

/** About 25 lines and 14 tags. `id` makes its text and its names unlike any other's, so that no cache helps. */
export const template = (id, table = 'events') => `SELECT kind, country, count() AS total_${id},
    sum(amount) AS amount, uniq(user_id) AS users
FROM ${table}
WHERE org_id = {{ String(org_id, description="Tenant ${id}") }}
    AND day >= {{ Date(since_${id}, '2026-01-01') }}
    {% if defined(kind_${id}) %}
    AND kind = {{ String(kind_${id}, description="One kind of event") }}
    {% end %}
    {% if defined(countries_${id}) %}
    AND country IN {{ Array(countries_${id}, 'String') }}
    {% end %}
GROUP BY kind, country
ORDER BY
    {% if order_${id} == 'users' %}
    users DESC
    {% else %}
    total_${id} DESC
    {% end %}
LIMIT {{ Int32(size_${id}, 100) }}
OFFSET {{ Int32(page_${id}, 0) * Int32(size_${id}, 100) }}`

/** Of every ten files: three data sources, an include, two pipes that others read, and four endpoints. */
export function generateProject(size, seed = 0) {
  const files = {}
  for (let group = 0; group < size / 10; group++) {
    const id = `${seed}_${group}`
    for (let i = 0; i < 3; i++)
      files[`datasources/events_${id}_${i}.datasource`] =
        `${datasource(...COLUMNS)}ENGINE MergeTree\nENGINE_SORTING_KEY org_id, day\n`
    files[`includes/top_${id}.incl`] = pipe({ top: `SELECT * FROM $SOURCE LIMIT {{ Int32(top_${id}, 10) }}` })
    for (let i = 0; i < 2; i++)
      files[`pipes/base_${id}_${i}.pipe`] = pipe(`SELECT * FROM events_${id}_${i}\nWHERE org_id = {{ String(org_id) }}`)
    for (let i = 0; i < 4; i++) {
      const ending = `INCLUDE "../includes/top_${id}.incl" "SOURCE=grouped"\nTYPE endpoint\n`
      files[`endpoints/report_${id}_${i}.pipe`] = pipe(
        { grouped: template(`${id}_${i}`, `base_${id}_${i % 2}`) },
        ending,
      )
    }
  }
  return files
}
