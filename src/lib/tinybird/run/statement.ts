import { plainRenderer } from '../endpoint/call.ts'
import { renderChain, type Failure, type Params } from '../endpoint/chain.ts'
import { compose } from '../endpoint/compose.ts'
import type { Location } from '../../finding.ts'
import { outputOf, type NodeAddress } from '../project/resources.ts'
import type { CallRequest, PipeCaller } from '../endpoint/pipe-caller.ts'
import { namedAmong } from './needs.ts'

export interface NodeChoice {
  /** The node's name, after its pipe's if that is another. */
  id: string
  location: Location
}

/** What a request runs to get the rows of one node, under the token's fixed parameters and filters. */
export interface Statement {
  node: NodeChoice
  /** Every node that could be asked for instead. */
  choices: NodeChoice[]
  /** The nodes that the SQL is made of, each after those that it reads. */
  parts: NodeChoice[]
  sql?: string
  /** How many of its rows are fetched and shown. */
  maxRows: number
  /** The tables that the SQL names. */
  tables: string[]
  failure?: Failure
  /** Of further nodes whose templates fail too. */
  otherFailures: Failure[]
  fixedParams: Params
  filters: string[]
  /** Set where the token has filters and the SQL reads in a way that they do not reach. */
  unfilteredRead?: string
}

const MAX_ROWS = 1000
const INDIRECT_READ = /\b((?:joinGet\w*|dictGet\w*|merge|remote|cluster\w*)(?=\s*\()|(?<=(?:FROM|JOIN)\s+)\w+\.\w+)/i

/** `wanted` defaults to the pipe's output. */
export async function statementFor(
  caller: PipeCaller,
  request: CallRequest,
  wanted?: string,
): Promise<Statement | undefined> {
  const call = await caller.call(request)
  if (!call?.pipe.nodes.length) return undefined
  const { pipe, grant, params } = call
  const { resources } = caller.loaded
  function choiceOf(address: NodeAddress): NodeChoice {
    const { name, location } = address.pipe.nodes[address.index]!
    return { id: address.pipe === pipe ? name : `${address.pipe.name} › ${name}`, location }
  }
  const addresses = [
    ...call.chain.links.filter((link) => link.pipe !== pipe),
    ...pipe.nodes.map((_, index) => ({ pipe, index })),
  ]
  const address = addresses.find((each) => choiceOf(each).id === wanted) ?? outputOf(pipe)
  const chain = renderChain(resources, address, plainRenderer(resources, request.mode)(params))
  const isRefused = call.failure !== call.chain.failure
  const failure = isRefused ? call.failure : chain.failure
  const read = new Set(chain.links.flatMap((link) => [link.pipe.name, ...link.reads.map(({ name }) => name)]))
  const sql = failure ? undefined : compose(chain.links, grant.filters).sql
  const targets = [...resources.pipes.values()].flatMap(({ target }) => (target ? resources.nameOf(target) : []))
  return {
    node: choiceOf(address),
    choices: addresses.map(choiceOf),
    parts: chain.links.map(choiceOf),
    failure,
    otherFailures: isRefused
      ? []
      : chain.links.flatMap((link) => link.failure ?? []).filter((each) => each !== failure),
    sql,
    maxRows: MAX_ROWS,
    tables: namedAmong([...resources.datasources.keys(), ...targets], sql ?? ''),
    unfilteredRead: grant.filters.datasources.size > 0 ? INDIRECT_READ.exec(sql ?? '')?.[1] : undefined,
    fixedParams: grant.fixedParams,
    filters: [...grant.filters.datasources, ...grant.filters.pipes]
      .filter(([name]) => read.has(name))
      .map(([name, filter]) => `${name}: ${filter}`),
  }
}
