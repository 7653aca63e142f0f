// Installs the locked dependencies unless they are already there. It may use nothing but Node itself.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'

const [major, minor] = process.versions.node.split('.').map(Number)
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tokenscope needs Node 20.19 or later; this is ${process.version}.`)
  process.exit(1)
}

const STAMP = 'node_modules/.installed-lock'
const lock = readFileSync('package-lock.json')
const digest = createHash('sha256').update(lock).digest('hex')
const tools = Object.keys(JSON.parse(lock).packages[''].devDependencies)
const isInstalled =
  existsSync(STAMP) &&
  readFileSync(STAMP, 'utf8') === digest &&
  tools.every((name) => existsSync(`node_modules/${name}`))

if (!isInstalled) {
  console.log('Installing dependencies…')
  const command = 'npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error'
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
  writeFileSync(STAMP, digest)
}
