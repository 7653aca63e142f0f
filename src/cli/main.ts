#!/usr/bin/env node
import { EngineError } from './native/find.ts'
import { serve } from './serve.ts'
import { printError } from './terminal.ts'
import { UsageError } from './usage.ts'

/** Each is loaded when it is called, so that none waits for the others' libraries. */
const COMMANDS = new Map([
  ['inspect', async () => (await import('./inspect.ts')).inspect],
  ['render', async () => (await import('./render.ts')).render],
  ['check', async () => (await import('./check.ts')).check],
  ['extension', async () => (await import('./extension.ts')).extension],
  ['test', async () => (await import('./test.ts')).test],
  ['local', async () => (await import('./local.ts')).local],
])

const [name = '', ...rest] = process.argv.slice(2)
const subcommand = await COMMANDS.get(name)?.()
const [command, args] = subcommand ? [subcommand, rest] : [serve, process.argv.slice(2)]

// A reader such as head may close the pipe early.
process.stdout.on('error', () => process.exit())

try {
  if (args.includes('--help') || args.includes('-h')) console.log(command.help)
  else process.exitCode = await command.run(args)
} catch (cause) {
  if (cause instanceof EngineError) printError(cause.message)
  else if (cause instanceof UsageError)
    printError(`${cause.message}\nSee tokenscope ${subcommand ? `${name} ` : ''}--help.`)
  else throw cause
  process.exitCode = 2
}
