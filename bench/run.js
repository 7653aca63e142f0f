// Each benchmark gets a process of its own. `npm run bench -- NAME…` runs only those.
import { spawnSync } from 'node:child_process'

const ALL = [
  'size',
  'tokens',
  'templates',
  'pasting',
  'projects',
  'sdk',
  'editing',
  'lineage',
  'isolation',
  'running',
  'checking',
  'local',
  'large-input',
  'extension',
  'samples',
]

for (const name of process.argv.length > 2 ? process.argv.slice(2) : ALL) {
  if (spawnSync(process.execPath, [`bench/${name}.js`], { stdio: 'inherit' }).status !== 0) process.exitCode = 1
}
