/** Enough to recognize a project when its folder is opened again. Many folders have the same name. */
export interface Fingerprint {
  name: string
  somePaths: string[]
}

const MOST_PATHS = 20

export function fingerprintOf(name: string, paths: string[]): Fingerprint {
  const step = Math.ceil(paths.length / MOST_PATHS)
  return { name, somePaths: paths.filter((_, i) => i % step === 0) }
}

export function isSameProject({ name, somePaths }: Fingerprint, otherName: string, otherPaths: string[]): boolean {
  const shared = somePaths.filter((path) => otherPaths.includes(path))
  return name === otherName && shared.length > somePaths.length / 2
}
