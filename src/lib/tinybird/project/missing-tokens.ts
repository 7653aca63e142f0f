import { info, type Finding } from '../../finding.ts'
import { at } from '../datafile/source.ts'
import type { Pipe } from '../datafile/types.ts'
import type { Resources } from './resources.ts'

/** With fewer, it is no pattern. */
const MIN_OTHERS = 3

const readersOf = ({ tokens }: Pipe) => tokens.filter(({ permission }) => permission === 'READ').map(({ name }) => name)

/** Notes the one endpoint that lacks a TOKEN line that all the others have. It deploys, and then answers 403. */
export function missingTokens(resources: Resources): Finding[] {
  if (![...resources.pipes.values()].some(({ tokens }) => tokens.length > 0)) return []
  const endpoints = resources.endpoints.filter(({ broken }) => !broken)
  if (endpoints.length <= MIN_OTHERS) return []
  // A token that only one endpoint lacks is on one of any two.
  const candidates = new Set(endpoints.slice(0, 2).flatMap(readersOf))
  return [...candidates].flatMap((token) => {
    const lacking = endpoints.filter((pipe) => !readersOf(pipe).includes(token))
    if (lacking.length !== 1) return []
    const { name, location } = lacking[0]!
    const message = `${name} is the only endpoint that the token ${token} can't read, so a request with it gets 403.`
    return at(location, info('token-line-missing', message, `If it should, give ${token} READ on this endpoint too.`))
  })
}
