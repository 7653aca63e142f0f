/** A member's name, an index, or null for every element. */
export type JsonPath = (string | number | null)[]

/** `.name`, `[0]`, `['name']`, `["name"]`, or `[:]` and `[*]` for every element. */
const SEGMENT = /\.([^.[\](){}]+)|\.?\[(?:(\d+)|'([^']*)'|"([^"]*)"|[:*])\]/gy

/** Undefined for a path outside what Tinybird's schemas use. */
export function parseJsonPath(text: string): JsonPath | undefined {
  const matches = [...text.slice(1).matchAll(SEGMENT)]
  if (`$${matches.map(([whole]) => whole).join('')}` !== text) return undefined
  return matches.map(([, name, index, single, double]) => name ?? single ?? double ?? (index ? Number(index) : null))
}
