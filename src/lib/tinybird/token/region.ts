/** Regions whose name doesn't follow the pattern `cloud-region`. */
const OLDER_REGIONS = new Map([
  ['eu_shared', 'api.tinybird.co'],
  ['us_east', 'api.us-east.tinybird.co'],
  ['us-east-aws', 'api.us-east.aws.tinybird.co'],
])
/** Other names of the same hosts. */
const ALIASES = new Map([
  ['api.europe-west3.gcp.tinybird.co', 'api.tinybird.co'],
  ['api.us-east4.gcp.tinybird.co', 'api.us-east.tinybird.co'],
  ['api.us-east-1.aws.tinybird.co', 'api.us-east.aws.tinybird.co'],
])

export const TINYBIRD_API_HOST = /\bapi\.(?:[a-z\d-]{1,40}\.){0,2}tinybird\.co\b/

export const usualNameOf = (host: string) => ALIASES.get(host) ?? host

/** The API host of the region that a static token names, such as `aws-eu-west-1`. Undefined for an unknown region. */
export function hostOfRegion(region: string): string | undefined {
  const [, cloud, name] = /^(aws|gcp)-([a-z\d-]+)$/.exec(region) ?? []
  return cloud ? usualNameOf(`api.${name}.${cloud}.tinybird.co`) : OLDER_REGIONS.get(region)
}
