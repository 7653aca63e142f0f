/* Data sources that ClickHouse won't create. */
import { error, type Finding, type Location } from '../../finding.ts'
import { closest } from '../../text/wording.ts'
import { settingOf } from '../datafile/resource.ts'
import { at } from '../datafile/source.ts'
import type { Datasource } from '../datafile/types.ts'
import type { Resources } from '../project/resources.ts'
import type { QueryFailure, StepOutcome } from '../run/types.ts'
import { typeName } from '../sql/column-type.ts'
import { isSymbol, readItems, wordOf } from '../sql/items.ts'
import { quoteName } from '../sql/lex.ts'
import { isBeyondUs, notChecked, plainMessage, unsetVariableIn } from './failures.ts'
import { functionMeantBy, unknownFunctionIn } from './functions.ts'
import { namesIn } from './places.ts'
import { isFailure, type Select } from './query.ts'

export interface TablesReport {
  findings: Finding[]
  /** The tables that couldn't be created. Pipes that read them needn't say so again. */
  unbuilt: string[]
}

const MERGE_TREES = ['', 'Replacing', 'Summing', 'Aggregating', 'Collapsing', 'VersionedCollapsing']
const ENGINES = [...MERGE_TREES.map((kind) => `${kind}MergeTree`), 'Null', 'Join']

/** Tinybird's ClickHouse may have these, or allow them. */
const REFUSED_ONLY_HERE = /^Tokenscope does not run|^Unknown setting|family: Object\b|^It has no columns/

/** What a message is about, where it says so, and the line that sets it. */
const SETTING_BY_WORDS: [RegExp, string][] = [
  [/^Primary key/i, 'ENGINE_PRIMARY_KEY'],
  [/Sorting key/i, 'ENGINE_SORTING_KEY'],
  [/Partition key/i, 'ENGINE_PARTITION_KEY'],
  [/Sampling/i, 'ENGINE_SAMPLING_KEY'],
  [/Version column/i, 'ENGINE_VER'],
  [/Sign column/i, 'ENGINE_SIGN'],
  [/is_deleted column/i, 'ENGINE_IS_DELETED'],
  [/setting/i, 'ENGINE_SETTINGS'],
]
/** Words that follow a TTL's expression. */
const TTL_ACTION = /^(DELETE|WHERE|GROUP|TO|RECOMPRESS)$/
/** `by_path lower(path) TYPE bloom_filter GRANULARITY 1` */
const INDEX_LINE = /^[ \t]*(?:INDEX )?`?(\w+)`? (.+) TYPE \w/gim
const CODECS = ['NONE', 'Default', 'LZ4', 'LZ4HC', 'ZSTD', 'Delta', 'DoubleDelta', 'Gorilla', 'FPC', 'T64', 'GCD']

const wordsOf = (text: string): string[] => text.match(/\w+/g) ?? []

const placeOfSetting = ({ settings }: Datasource, name: string) => settings.find((each) => each.name === name)?.location

/** The line that the message is about: the setting that it names, else the one that has most of its rarer words. */
function placeOfProblem(source: Datasource, problem: string): Location {
  const named = SETTING_BY_WORDS.find(([words]) => words.test(problem))?.[1]
  const ofNamed = named && placeOfSetting(source, named)
  if (ofNamed) return ofNamed

  const settings = source.settings.filter(({ name }) => name.startsWith('ENGINE') && name !== 'ENGINE_TTL')
  const lines = [
    ...settings.map(({ value, location }) => ({ words: wordsOf(value), location })),
    ...source.columns.map(({ type, default: value = '', location }) => ({
      words: wordsOf(`${type} ${value}`),
      location,
    })),
  ]
  const [firstName] = namesIn(problem)
  const said = new Set(wordsOf(problem.replace(/Maybe you meant.*/s, '')))
  const weightOf = (word: string) =>
    (word === firstName ? 10 : 1) / lines.filter(({ words }) => words.includes(word)).length
  const scored = lines.map(({ words, location }) => {
    const shared = [...new Set(words)].filter((word) => said.has(word))
    return { location, score: shared.reduce((sum, word) => sum + weightOf(word), 0) }
  })
  const [best] = scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)
  return best?.location ?? placeOfSetting(source, 'ENGINE') ?? source.location
}

/** Without the lists of internal columns and the manual that ClickHouse appends. */
function shortMessage(problem: string): string {
  const message = plainMessage({ status: 400, error: problem })
  return message
    .replace(/^Missing columns: (.*?) while processing.*/, 'It has no column $1.')
    .replace(/ Syntax for the MergeTree table engine.*/, '.')
}

const refused = ({ name }: Datasource, reason: string, fix?: string) =>
  error('datasource-invalid', `ClickHouse won't create ${name}. ${reason}`, fix)

async function explainProblem(source: Datasource, problem: string, select: Select): Promise<Finding> {
  const place = placeOfProblem(source, problem)
  const engine = settingOf(source, 'ENGINE')?.trim() ?? 'MergeTree'
  const engineMeant = ENGINES.includes(engine) ? undefined : closest(engine, ENGINES)
  if (engineMeant) return at(place, refused(source, `There is no engine ${engine}.`, `Did you mean ${engineMeant}?`))

  const unknown = unknownFunctionIn(problem)
  const meant = unknown && (await functionMeantBy(unknown, select))
  if (meant) return at(place, refused(source, `There is no function ${unknown}.`, `Did you mean ${meant}?`))

  const written = [...source.settings.filter(({ name }) => name.startsWith('ENGINE')), ...source.columns]
  const unset = unsetVariableIn(written.map((each) => ('value' in each ? each.value : each.type)).join())
  const reason = shortMessage(problem)
  if (unset || unknown || REFUSED_ONLY_HERE.test(problem))
    return notChecked(place, `${source.name} couldn't be built here. ${unset ?? reason}`)
  return at(place, refused(source, reason))
}

async function explainFailure(
  source: Datasource,
  part: string,
  place: Location,
  failure: QueryFailure,
  select: Select,
) {
  const unknown = unknownFunctionIn(failure.error)
  const isWrong = !isBeyondUs(failure) || (unknown && (await functionMeantBy(unknown, select)))
  const reason = plainMessage(failure)
  return isWrong ? at(place, refused(source, `In ${part}: ${reason}`)) : notChecked(place, reason)
}

/** Our tables have no TTL, which would delete fixtures, so its first expression is analysed on its own. */
async function checkTtl(source: Datasource, select: Select): Promise<Finding[]> {
  const ttl = settingOf(source, 'ENGINE_TTL') ?? ''
  const end = readItems(ttl).items.find((item) => isSymbol(item, ',') || TTL_ACTION.test(wordOf(item)))
  const expression = ttl.slice(0, end?.from).trim()
  if (expression === '' || unsetVariableIn(ttl)) return []
  const place = placeOfSetting(source, 'ENGINE_TTL') ?? source.location
  const answer = await select(`SELECT ${expression}\nFROM ${quoteName(source.name)} LIMIT 0`)
  if (!isFailure(answer)) {
    const { type } = answer.columns[0]!
    const isTime = typeName(type).startsWith('Date')
    return isTime ? [] : [at(place, refused(source, `Its TTL gives a ${type}, not a date or a time.`))]
  }
  return [await explainFailure(source, 'its TTL', place, answer, select)]
}

/** Nor do they have indexes, so the expression of each is analysed on its own too. */
async function checkIndexes(source: Datasource, select: Select): Promise<Finding[]> {
  const indexes = settingOf(source, 'INDEXES') ?? ''
  if (unsetVariableIn(indexes)) return []
  const place = placeOfSetting(source, 'INDEXES') ?? source.location
  const findings: Finding[] = []
  for (const [, name, expression] of indexes.matchAll(INDEX_LINE)) {
    const answer = await select(`SELECT ${expression}\nFROM ${quoteName(source.name)} LIMIT 0`)
    if (isFailure(answer)) findings.push(await explainFailure(source, `its index ${name}`, place, answer, select))
  }
  return findings
}

/** A name that is far from every known codec may be a newer one. */
function misspeltCodecs(source: Datasource): Finding[] {
  const isKnown = (name: string) => CODECS.some((codec) => codec.toLowerCase() === name.toLowerCase())
  return source.columns.flatMap(({ codec = '', location = source.location }) =>
    (codec.match(/(?<=[(,]\s*)[a-z]\w*/gi) ?? []).flatMap((name) => {
      const meant = isKnown(name) ? undefined : closest(name, CODECS)
      return meant ? at(location, refused(source, `There is no codec ${name}.`, `Did you mean ${meant}?`)) : []
    }),
  )
}

/** `outcomes` are those of building every table. */
export async function checkTables(
  resources: Resources,
  outcomes: StepOutcome[],
  select: Select,
): Promise<TablesReport> {
  const report: TablesReport = { findings: [], unbuilt: [] }
  for (const { kind, name, problem } of outcomes) {
    const source = kind === 'table' ? resources.table(name) : undefined
    if (!source || source.broken || source.quarantineOf) continue
    if (!problem) {
      report.findings.push(...(await checkTtl(source, select)), ...(await checkIndexes(source, select)))
      report.findings.push(...misspeltCodecs(source))
      continue
    }
    // A table that a view makes also fails with the view's own query, which is reported there.
    const finding = resources.datasources.has(name)
      ? await explainProblem(source, problem, select)
      : notChecked(source.location, `${name} couldn't be built. ${shortMessage(problem)}`)
    report.findings.push(finding)
    report.unbuilt.push(name)
  }
  return report
}
