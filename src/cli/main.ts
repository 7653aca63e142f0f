#!/usr/bin/env node
import { serve } from './serve.ts'
import { UsageError } from './usage.ts'

const args = process.argv.slice(2)

try {
  if (args.includes('--help') || args.includes('-h')) console.log(serve.help)
  else process.exitCode = await serve.run(args)
} catch (cause) {
  if (!(cause instanceof UsageError)) throw cause
  console.error(`${cause.message}\nSee tokenscope --help.`)
  process.exitCode = 2
}
