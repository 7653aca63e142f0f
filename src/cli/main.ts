#!/usr/bin/env node
import { check } from './check.ts'
import { inspect } from './inspect.ts'
import { render } from './render.ts'
import { serve } from './serve.ts'
import { printError } from './terminal.ts'
import { UsageError } from './usage.ts'

const COMMANDS = new Map(Object.entries({ inspect, render, check }))

const [name = '', ...rest] = process.argv.slice(2)
const subcommand = COMMANDS.get(name)
const [command, args] = subcommand ? [subcommand, rest] : [serve, process.argv.slice(2)]

// A reader such as head may close the pipe early.
process.stdout.on('error', () => process.exit())

try {
  if (args.includes('--help') || args.includes('-h')) console.log(command.help)
  else process.exitCode = await command.run(args)
} catch (cause) {
  if (!(cause instanceof UsageError)) throw cause
  printError(`${cause.message}\nSee tokenscope ${subcommand ? `${name} ` : ''}--help.`)
  process.exitCode = 2
}
