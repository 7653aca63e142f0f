import { info, warning, type Finding } from '../../finding.ts'
import { asList } from '../../jwt/checks/check.ts'
import { nearMiss, PARTIES, type Party } from '../../jwt/checks/parties.ts'
import type { LoggedError } from '../../jwt/error-text.ts'
import type { Expectations } from '../../jwt/verify/types.ts'
import type { JsonObject } from '../../text/json.ts'
import { anyOf, show } from '../../text/wording.ts'
import { expectedBy, stated } from './stated.ts'

/** The server says that it expects the very value that it refused. */
function selfContradiction(error: LoggedError, claim: Party, own: unknown, wanted: string[]): Finding | undefined {
  const { option } = PARTIES[claim]
  const listed = stated(error, claim)?.find((value) => wanted.includes(value))
  if (listed !== undefined) {
    const setting = show(error.values[option]?.join())
    const message = `The backend refused ${show(listed)} though it seems to expect it. Its setting, ${setting}, is probably one string that was never split, or has spaces or quotes around a value.`
    return {
      ...warning('logged-list-not-split', message, `Pass ${option} as a list of trimmed values.`),
      explains: [claim],
    }
  }
  const shared = [own].flat().find((value) => wanted.includes(value as string))
  if (shared === undefined || (error.row.check !== claim && error.values.claim?.[0] !== claim)) return undefined
  const message = `This token's ${claim} is ${show(shared)}, which the log says the backend expects. So the server saw another token, or its setting has stray commas, spaces or quotes.`
  const fix = 'Log the token where it is verified, and paste that one.'
  return { ...warning('log-token-mismatch', message, fix), explains: [claim] }
}

function offerToExpect(claim: Party, wanted: string[]): Finding {
  const { option, noun } = PARTIES[claim]
  const message = `The log says that the backend expects the ${noun} ${anyOf(wanted)}.`
  // jsonwebtoken prints a regular expression where one was configured, and the form takes none.
  if (wanted.some((value) => /^\/.*\/[a-z]*$/.test(value))) return info('logged-expectation', message)
  return info('logged-expectation', message, '', {
    type: 'expect',
    values: { [option]: wanted },
    label: 'Expect it here',
  })
}

function weighParty(error: LoggedError, claim: Party, own: unknown, expected: Expectations): Finding[] {
  const wanted = expectedBy(error, claim, own)
  if (wanted.length === 0) return []
  const contradiction = selfContradiction(error, claim, own, wanted)
  if (contradiction) return [contradiction]
  const current = asList(expected[PARTIES[claim].option])
  if (current.length === wanted.length && wanted.every((value) => current.includes(value))) return []
  const near = nearMiss(claim, own ?? stated(error, claim), wanted)
  // The fix is on the server, so a click here would only hide the mismatch.
  return [...(near ? [{ ...near, action: undefined }] : []), offerToExpect(claim, wanted)]
}

/** What the error says that the backend expects. `claims` are of a token that agrees with the error. */
export const weighExpectation = (error: LoggedError, claims: JsonObject | undefined, expected: Expectations) =>
  (['aud', 'iss', 'azp'] as const).flatMap((claim) => weighParty(error, claim, claims?.[claim], expected))
