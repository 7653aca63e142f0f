import { diagnoseToken } from '../lib/inspect/diagnosis/diagnose.ts'
import type { EditRequest } from '../lib/inspect/edit.ts'
import type { ExampleName } from '../lib/inspect/examples.ts'
import type { WebhookExampleName } from '../lib/clerk/webhook/examples.ts'
import type { MintRequest } from '../lib/clerk/mint/mint.ts'
import type { Delivery } from '../lib/clerk/webhook/read.ts'
import { keyFileText } from '../lib/jwt/keys/keyring.ts'
import type { SecretEncoding } from '../lib/jwt/keys/types.ts'
import { decodeFile } from '../lib/text/file.ts'
import { parseTime } from '../lib/text/time.ts'
import { TokenViewCache } from './token/token-view.ts'
import type { TokenViewRequest } from './token/types.ts'
import { reportProgress, serve } from './serve.ts'

const cache = new TokenViewCache((label, done, total) => reportProgress({ label, done, total }))

const api = {
  view: (request: TokenViewRequest) => cache.view(request),
  report: (request: TokenViewRequest) => cache.report(request),
  addLive: (entries: unknown[], startsAnew: boolean) => cache.addLive(entries, startsAnew),
  curlOf: (request: TokenViewRequest, row: number) => cache.curlOf(request, row),
  keys: (request: TokenViewRequest) => cache.keys(request),
  readFile: async (file: Blob) => decodeFile(new Uint8Array(await file.arrayBuffer())),
  readKeyFile: async (file: Blob) => keyFileText(new Uint8Array(await file.arrayBuffer())),
  parseTime,
  storableFields: async (json: string, key: string) =>
    (await import('../lib/inspect/storable.ts')).storableFields(json, key),
  storableParams: async (params: Record<string, unknown>) =>
    (await import('../lib/inspect/storable.ts')).storableParams(params),
  publicKeysIn: async (text: string) => (await import('../lib/inspect/key-cards.ts')).publicKeysIn(text),
  shareableToken: async (token: string, withSignature: boolean) =>
    (await import('../lib/inspect/share.ts')).shareableToken(token, withSignature),
  mint: async (request: MintRequest) => (await import('../lib/clerk/mint/mint.ts')).mint(request),
  generateKey: async (algorithm: string, workspace?: string) =>
    (await import('../lib/inspect/examples.ts')).generateKey(algorithm, workspace),
  async editToken(request: EditRequest) {
    const edited = await (await import('../lib/inspect/edit.ts')).editToken(request)
    return { ...edited, diagnosis: edited.report && diagnoseToken(edited.report) }
  },
  withTimesMoved: async (payload: string, nowMs: number) =>
    (await import('../lib/inspect/edit-json.ts')).withTimesMoved(payload, nowMs),
  withScope: async (token: string, scope: object, keys: string, secretEncoding: SecretEncoding) =>
    (await import('../lib/inspect/edit-sign.ts')).withScope(token, scope, keys, secretEncoding),
  checkWebhook: async (delivery: Delivery, nowMs: number, isClockSet: boolean) =>
    (await import('../lib/clerk/webhook/verify.ts')).checkWebhook(delivery, nowMs, isClockSet),
  webhookExample: async (name: WebhookExampleName, nowMs: number) =>
    (await import('../lib/clerk/webhook/examples.ts')).webhookExample(name, nowMs),
  example: async (name: ExampleName, nowMs: number) =>
    (await import('../lib/inspect/examples.ts')).tokenExample(name, nowMs),
}

export type VerifyApi = typeof api
serve(api)
