import { either, sequence } from '../../text/regexp.ts'
import { plainRenderer } from '../endpoint/call.ts'
import { renderChain, type Chain, type Failure, type Params } from '../endpoint/chain.ts'
import { compose, type Filters } from '../endpoint/compose.ts'
import type { Location } from '../../finding.ts'
import { outputOf, type NodeAddress, type Resources } from '../project/resources.ts'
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
/** A read that no filter is put around, as in `joinGet('hits', …)` or `FROM project.hits`. */
const READING_FUNCTION = /(?:joinGet\w*|dictGet\w*|merge|remote|cluster\w*)(?=\s*\()/
const QUALIFIED_TABLE = /(?<=(?:FROM|JOIN)\s+)\w+\.\w+/
const INDIRECT_READ = sequence([/\b/, either(READING_FUNCTION, QUALIFIED_TABLE)], 'i')

function tablesIn(sql: string, resources: Resources): string[] {
  const targets = [...resources.pipes.values()].flatMap(({ target }) => (target ? resources.nameOf(target) : []))
  return namedAmong([...resources.datasources.keys(), ...targets], sql)
}

/** The token's filters that apply somewhere in the chain, each as `name: condition`. */
function appliedFilters({ links }: Chain, { datasources, pipes }: Filters): string[] {
  const read = new Set(links.flatMap((link) => [link.pipe.name, ...link.reads.map(({ name }) => name)]))
  return [...datasources, ...pipes].filter(([name]) => read.has(name)).map(([name, filter]) => `${name}: ${filter}`)
}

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
  const isTokenRefused = call.failure !== call.chain.failure
  const failure = isTokenRefused ? call.failure : chain.failure
  const nodeFailures = isTokenRefused ? [] : chain.links.flatMap((link) => link.failure ?? [])
  const sql = failure ? undefined : compose(chain.links, grant.filters).sql
  return {
    node: choiceOf(address),
    choices: addresses.map(choiceOf),
    parts: chain.links.map(choiceOf),
    failure,
    otherFailures: nodeFailures.filter((each) => each !== failure),
    sql,
    maxRows: MAX_ROWS,
    tables: tablesIn(sql ?? '', resources),
    unfilteredRead: grant.filters.datasources.size > 0 ? INDIRECT_READ.exec(sql ?? '')?.[0] : undefined,
    fixedParams: grant.fixedParams,
    filters: appliedFilters(chain, grant.filters),
  }
}
