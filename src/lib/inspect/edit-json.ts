import { parseTree, type Node } from 'jsonc-parser'
import { layOut } from '../text/json-layout.ts'
import { parseObject } from '../text/json.ts'
import { sourceOf } from '../text/position.ts'

/** One value that differs, as written. A side is absent where the member was added or removed. */
export interface Change {
  path: string
  before?: string
  after?: string
}

const LIFETIME_WITHOUT_START = 3600
const FIRST_MILLISECOND_TIME = 1e11

/** Of a repeated name, the last counts. */
function membersOf(node: Node | undefined): Map<string, Node> {
  const properties = node?.type === 'object' ? node.children! : []
  return new Map(properties.map(({ children }) => [children![0]!.value as string, children![1]!]))
}

function childrenByPath(node: Node, path: string): Map<string, Node> {
  if (node.type === 'array') return new Map(node.children!.map((item, i) => [`${path}[${i}]`, item]))
  return new Map([...membersOf(node)].map(([name, value]) => [path ? `${path}.${name}` : name, value]))
}

/** The values that differ between two JSON objects. Compared as text, so that `1.0` differs from `1`. */
export function changesBetween(before: string, after: string): Change[] {
  function compare(path: string, old: Node | undefined, now: Node | undefined): Change[] {
    const change = {
      path,
      before: old && layOut(sourceOf(before, old), 'spaced'),
      after: now && layOut(sourceOf(after, now), 'spaced'),
    }
    if (change.before === change.after) return []
    if (!old?.children || old.type !== now?.type) return [change]
    const [olds, nows] = [childrenByPath(old, path), childrenByPath(now, path)]
    const paths = [...new Set([...olds.keys(), ...nows.keys()])]
    const inside = paths.flatMap((each) => compare(each, olds.get(each), nows.get(each)))
    // With equal values, it is the order or a repeated name that differs.
    return inside.length > 0 ? inside : [change]
  }
  return compare('', parseTree(before), parseTree(after))
}

/** Shifts `iat`, `nbf` and `exp` alike, so that the token starts now. Undefined where it has none of them. */
export function withTimesMoved(payload: string, nowMs: number): string | undefined {
  const members = membersOf(parseObject(payload) && parseTree(payload))
  const times = ['iat', 'nbf', 'exp'].flatMap((name) => members.get(name) ?? []).filter(isFiniteNumber)
  const [first] = times
  if (!first) return undefined
  const perSecond = first.value >= FIRST_MILLISECOND_TIME ? 1000 : 1
  const lead = first === members.get('exp') ? LIFETIME_WITHOUT_START : 0
  const shift = (Math.floor(nowMs / 1000) + lead) * perSecond - Math.ceil(first.value as number)
  let moved = payload
  for (const node of times.sort((a, b) => b.offset - a.offset)) {
    const decimals = /\.(\d{1,9})\d*$/.exec(sourceOf(payload, node))?.[1]!.length ?? 0
    const time = ((node.value as number) + shift).toFixed(decimals)
    moved = moved.slice(0, node.offset) + time + moved.slice(node.offset + node.length)
  }
  return moved
}

const isFiniteNumber = ({ value }: Node) => Number.isFinite(value)

/** Adds an item to the list of this name, which is made if it is absent. Undefined where it is no list. */
export function withItemAppended(json: string, name: string, item: unknown): string | undefined {
  const root = parseObject(json) && parseTree(json)
  const list = membersOf(root).get(name)
  if (!root || (list && list.type !== 'array')) return undefined
  const parent = list ?? root
  const added = list ? JSON.stringify(item) : `${JSON.stringify(name)}:${JSON.stringify([item])}`
  const end = parent.offset + parent.length - 1
  return json.slice(0, end) + (parent.children!.length > 0 ? ',' : '') + added + json.slice(end)
}
