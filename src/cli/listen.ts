import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { UsageError } from './usage.ts'

const LOOPBACK = '127.0.0.1'

export function portOf(flag: string | undefined, defaultPort: number): number {
  if (flag === undefined) return defaultPort
  if (/^\d{1,5}$/.test(flag) && Number(flag) <= 65_535) return Number(flag)
  throw new UsageError(`--port must be from 0 to 65535, not '${flag}'.`)
}

/** On this machine only. Gives the server's URL, or why it has none. */
export async function listen(server: Server, port: number): Promise<{ url: string } | { problem: string }> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening')
    return { url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}` }
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException
    if (code === 'EADDRINUSE') return { problem: `Port ${port} is already in use.` }
    return { problem: `Cannot listen on port ${port}: ${message}.` }
  }
}
