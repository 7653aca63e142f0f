/** Why ClickHouse can't run in this page, and what to do instead. */
export interface Obstacle {
  message: string
  /** It may go away without a reload. */
  mayPass?: boolean
}

const RUN_IT_YOURSELF = 'To get rows and run tests, start Tokenscope on your own computer.'

const OBSTACLES = {
  devTools: {
    message: "SQL can't run in DevTools. To get rows and run tests, open the project in the Tokenscope app.",
  },
  oldBrowser: {
    message:
      "SQL can't run in this browser, because it has no 64-bit WebAssembly. A recent Chrome, Edge or Firefox has it.",
  },
  hosted: { message: `SQL can't run on this site, because it doesn't include ClickHouse. ${RUN_IT_YOURSELF}` },
  notInstalled: {
    message:
      "SQL can't run here, because ClickHouse isn't installed. Run `npm install chdb-wasm@0.4.0` where Tokenscope is installed, then start it again.",
    mayPass: true,
  },
  offline: { message: "SQL can't run now, because the Tokenscope server isn't answering.", mayPass: true },
} satisfies Record<string, Obstacle>

/** A WebAssembly module that holds nothing but a 64-bit memory. */
const MEMORY_64 = [0, 97, 115, 109, 1, 0, 0, 0, 5, 3, 1, 4, 1]

const hasMemory64 = () => typeof WebAssembly === 'object' && WebAssembly.validate(new Uint8Array(MEMORY_64))
const isOnThisComputer = () => ['localhost', '127.0.0.1', '[::1]'].includes(location.hostname)

/** Loads nothing: at most, it asks the app's own server for the headers of one small file. */
export async function findObstacle(engineFolder: string, isDevTools: boolean): Promise<Obstacle | undefined> {
  if (isDevTools) return OBSTACLES.devTools
  // Our own server always sends the headers for this.
  if (!crossOriginIsolated) return OBSTACLES.hosted
  if (!hasMemory64()) return OBSTACLES.oldBrowser
  const response = await fetch(`${engineFolder}index.js`, { method: 'HEAD' }).catch(() => undefined)
  if (!response) return isOnThisComputer() ? OBSTACLES.offline : OBSTACLES.hosted
  // Only our own server sends the policy that keeps SQL off the network, so no other copy of ClickHouse is used.
  const isOurs = response.headers.get('Content-Security-Policy')?.includes('/engine/chdb.wasm')
  if (response.ok && isOurs) return undefined
  return isOnThisComputer() ? OBSTACLES.notInstalled : OBSTACLES.hosted
}
