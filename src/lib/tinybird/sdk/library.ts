// What the SDK's exports return, as far as definitions use them.
import type { Location } from '../../finding.ts'
import { COLUMN_TYPES } from './column-types.ts'
import { PARAMETERS } from './parameters.ts'
import { Text } from './text.ts'
import { argument, Definition, Fields, Namespace, Slot, type SdkFunction } from './values.ts'
import { WRITERS } from './write.ts'

const ENGINES = [
  'MergeTree',
  'ReplacingMergeTree',
  'SummingMergeTree',
  'AggregatingMergeTree',
  'CollapsingMergeTree',
  'VersionedCollapsingMergeTree',
  'Null',
]

const labelled = ({ content, location }: Slot, label: string) => new Slot(content, location, label)

function engineOf(type: string): [string, SdkFunction] {
  const make: SdkFunction = (args, call) =>
    new Fields([['type', new Slot(Text.generated(type, call), call, 'type')], ...argument(args, 0, call).entries])
  return [type[0]!.toLowerCase() + type.slice(1), make]
}

function definerOf(definer: string): [string, SdkFunction] {
  const define: SdkFunction = (args, call) => {
    const name = labelled(argument(args, 0, call), 'name')
    return new Definition(definer, name, labelled(argument(args, 1, call), 'options'), call)
  }
  return [definer, define]
}

const node: SdkFunction = (args, call) => {
  const options = argument(args, 0, call)
  return new Definition('node', options.field('name'), options, call)
}

const column: SdkFunction = (args, call) =>
  new Fields([['type', argument(args, 0, call)], ...argument(args, 1, call).entries])

const secret: SdkFunction = (args, call) => {
  const given = args.filter(({ value }) => value !== undefined).map(({ string }) => `"${string}"`)
  return Text.generated(`{{ tb_secret(${given.join(', ')}) }}`, call)
}

/** The tag of sql`… ${events} …`, in which a definition stands for its name. */
function sql([strings, ...values]: Slot[], call: Location): Text {
  const print = (slot: Slot) => (slot.value instanceof Definition ? slot.definedName : slot.text)
  const parts = (strings?.items ?? []).flatMap(({ text }, index) => {
    const value = values[index]
    return value ? [text, print(value)] : [text]
  })
  return Text.of(call, parts)
}

export const SDK = new Namespace({
  ...Object.fromEntries([...WRITERS.keys(), 'defineToken'].map(definerOf)),
  t: COLUMN_TYPES,
  p: PARAMETERS,
  engine: new Namespace(Object.fromEntries(ENGINES.map(engineOf))),
  node,
  column,
  secret,
  sql,
})
