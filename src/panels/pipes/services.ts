import type { Params } from '../../lib/tinybird/endpoint/chain.ts'
import type { AuditApi } from '../../workers/audit.worker.ts'
import type { Hooks, WorkerClient } from '../../workers/client.ts'
import type { EngineApi } from '../../workers/engine.worker.ts'
import type { TemplateApi } from '../../workers/template.worker.ts'
import type { Obstacle } from './run/obstacle.ts'

export type Client<Api> = Pick<WorkerClient<Api>, 'call' | 'stop'>

/** A store of records by key. Each call is one transaction. */
export interface Database {
  getMany(keys: string[]): Promise<unknown[]>
  keys(): Promise<string[]>
  setMany(records: [key: string, value: unknown][]): Promise<void>
  deleteMany(keys: string[]): Promise<void>
  clear(): Promise<void>
}

/** What the panel's state needs from the browser. Tests give their own. */
export interface Services {
  templateWorker(hooks: Hooks<TemplateApi>): Client<TemplateApi>
  auditWorker(hooks: Hooks<AuditApi>): Client<AuditApi>
  engineWorker(hooks: Hooks<EngineApi>): Client<EngineApi>
  /** The address that ClickHouse is loaded from. */
  engineFolder: string
  findObstacle(): Promise<Obstacle | undefined>
  database: Database
  /** Reaches the app's other tabs. */
  channel: Pick<BroadcastChannel, 'postMessage' | 'onmessage'>
  /** Leaves out the parameters that hold a secret. */
  storableParams(params: Params): Promise<Params>
}
