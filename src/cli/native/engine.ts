import { constants } from 'node:os'
import type { Engine } from '../../lib/tinybird/run/engine.ts'
import type { Step } from '../../lib/tinybird/run/types.ts'
import { startNativeDatabase, type NativeOptions } from './database.ts'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export interface EngineOptions extends Pick<NativeOptions, 'limitSeconds'> {
  beforeStep?: (done: number, total: number) => void
  /** What `now()` gives, in milliseconds. By default, the real time. */
  clock?: number
}

type NativeEngine = Engine & { close(): Promise<void> }

/** An engine on native ClickHouse. It starts at once, and again on the first call after it has ended. */
export function openNativeEngine({ beforeStep, limitSeconds, clock }: EngineOptions = {}): NativeEngine {
  let currentStep: Step | undefined
  const describeWork = () => currentStep && `The ${currentStep.kind} ${currentStep.name} (${currentStep.file})`
  const start = () => startNativeDatabase({ limitSeconds, describeWork })
  let running = start()

  async function currentDatabase() {
    if (running.hasEnded()) running = start()
    const database = await running.database
    database.clock = clock
    return database
  }

  function onStep(done: number, total: number, step: Step) {
    currentStep = step
    beforeStep?.(done, total)
  }

  return {
    async build(steps, tables) {
      const database = await currentDatabase()
      return database.build(steps, onStep, tables).finally(() => (currentStep = undefined))
    },
    select: async (sql, maxRows) => (await currentDatabase()).select(sql, maxRows),
    interrupt: () => running.end(),
    close: () => running.end(),
  }
}

/** Turns signals into exits, which run the handlers that clean up. Gives a function that undoes this. */
export function exitOnSignals(): () => void {
  const exit = (signal: (typeof SIGNALS)[number]) => process.exit(128 + constants.signals[signal])
  for (const signal of SIGNALS) process.on(signal, exit)
  return () => SIGNALS.forEach((signal) => process.off(signal, exit))
}

/** Throws `EngineError` where chdb is missing. Nothing of the engine outlasts the task, or a signal. */
export async function withNativeEngine<T>(task: (engine: Engine) => Promise<T>, options?: EngineOptions): Promise<T> {
  const engine = openNativeEngine(options)
  const restoreSignals = exitOnSignals()
  try {
    return await task(engine)
  } finally {
    await engine.close()
    restoreSignals()
  }
}
