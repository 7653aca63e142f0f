import { fileURLToPath } from 'node:url'
import { print, printJson } from './terminal.ts'
import { FLAG, readArgs, type Command } from './usage.ts'

async function run(args: string[]): Promise<number> {
  const { values } = readArgs(args, { json: FLAG }, 0)
  const folder = fileURLToPath(new URL('./extension', import.meta.url))
  if (values.json) printJson({ folder, zip: `${folder}.zip` })
  else print(folder)
  return 0
}

export const extension: Command = {
  run,
  help: `Usage: tokenscope extension [--json]

Prints the folder of the DevTools extension. In Chrome or Edge, open chrome://extensions,
turn on Developer mode, choose Load unpacked and pick that folder.

  --json   The folder, and the zip beside it, as JSON`,
}
