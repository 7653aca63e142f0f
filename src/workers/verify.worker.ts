import type { ExampleName } from '../lib/examples/tokens.ts'
import { parseTime } from '../lib/text/time.ts'
import { TokenDesk, type DeskRequest } from '../lib/token/desk.ts'
import { serve } from './serve.ts'

const desk = new TokenDesk()

const api = {
  view: (request: DeskRequest) => desk.view(request),
  parseTime,
  example: async (name: ExampleName, nowMs: number) =>
    (await import('../lib/examples/tokens.ts')).tokenExample(name, nowMs),
}

export type VerifyApi = typeof api
serve(api)
