/* What native ClickHouse may run for a project. Names of functions are in lower case. */
import { either, sequence } from '../../text/regexp.ts'

const namesIn = (text: string) => new Set(text.split(' '))
/** Matches a whole name that any of the patterns matches. */
const anyOf = (...patterns: RegExp[]) => sequence(['^', either(...patterns), '$'], 's')

export const TABLE_FUNCTIONS = namesIn(
  'numbers numbers_mt zeros zeros_mt generateseries generate_series primes values null generaterandom view viewexplain',
)

export const ENGINES = anyOf(
  /(Replacing|Summing|Aggregating|Coalescing)?MergeTree/,
  /(Versioned)?CollapsingMergeTree/,
  /Null|Join|Set|Memory|Log|TinyLog|StripeLog/,
)

export const SYSTEM_TABLES = namesIn('one numbers numbers_mt zeros zeros_mt primes time_zones tables columns functions')

export const REFUSED_FUNCTIONS = anyOf(
  // They read files.
  /file|filesystem\w+|catboostevaluate|naivebayes\w+/,
  /dict(get\w*|has|isin)|region(to\w+|in|hierarchy)/,
  // They call servers.
  /ai(classify|generate|embed|extract|translate)/,
  /hascolumnintable|generateserialid|zookeeper\w+/,
  // They tell of the machine.
  /hostname|fullhostname|fqdn|displayname|getoskernelversion/,
  /getmacro|getserver\w+|showcertificate|addressto\w+|demangle|logtrace/,
)

export const REFUSED_SETTINGS = anyOf(
  // They lift a limit.
  /max_(memory_usage|untracked_memory|result_|query_size|parser_|ast_).*/,
  /(memory_|result_overflow|readonly|allow_ddl|allow_introspection).*/,
  // They name a place.
  /(table_)?disk|storage_policy.*|(.*_)?(path|url|file)(_.*)?|.*schema.*/,
  // They change how statements are read.
  /profile|compatibility|(param_|implicit_).*|.*dialect.*/,
)

/** Text is how a setting names a path or holds SQL, so only these may have it. */
export const TEXT_SETTINGS = anyOf(
  /\w+_(mode|strictness|codec|implementation|format)/,
  /join_algorithm|session_timezone|log_comment|auto_statistics_types/,
  /query_plan_join_swap_table|(force|ignore)_data_skipping_indices/,
)

/** Worded as ClickHouse's own errors are, so that it fails one statement and no more. */
export function refusal(what: string): Error {
  return new Error(`Code: 497. DB::Exception: Tokenscope does not run ${what}. (REFUSED_BY_TOKENSCOPE)`)
}
