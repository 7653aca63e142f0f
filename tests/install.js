// Installs the package in empty folders, from a tarball and from a git URL, and uses it as a user would.
import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { request } from 'node:http'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from '@playwright/test'
import { launchOptions } from '../scripts/browser.js'
import { startServer } from '../scripts/server.js'
import { startLocal } from './support/local.js'
import { EXAMPLE_FOLDER } from './support/project.js'
import { signHmac } from './support/tokens.js'

const temporary = mkdtempSync(join(tmpdir(), 'tokenscope-'))
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })

const CHDB = existsSync('node_modules/.chdb') ? '.chdb/node_modules/chdb' : 'chdb'

const CONSUMER = `import { auditIsolation, callEndpoint, inspect, loadProject, renderClaims, renderTemplate } from 'tokenscope'
const verdict: 'accepted' | 'rejected' | 'unverified' | undefined = (await inspect('')).tokens[0]?.verdict
// @ts-expect-error The types are real ones, not any.
await inspect(1)
console.log(verdict, auditIsolation, callEndpoint, loadProject, renderClaims, renderTemplate)
`

function checkCommands(folder) {
  cpSync(EXAMPLE_FOLDER, join(folder, 'project'), { recursive: true })
  writeFileSync(join(folder, 'token'), signHmac({ sub: 'a' }, 'secret'))
  writeFileSync(join(folder, 'key'), 'secret')
  const npx = (...args) => run(folder, 'npx', '--no', 'tokenscope', ...args)
  assert.match(npx('inspect', 'token', '--key', 'key'), /^Accepted: .*^ACCEPTED/ms)
  assert.match(npx('render', 'project/endpoints/top_pages.pipe', '--param', 'org_id=a'), /org_id = 'a'/)
  assert.match(npx('check', 'project'), /0 errors/)
}

function checkLibrary(folder) {
  const script = "import('tokenscope').then(({ renderTemplate }) => console.log(renderTemplate('{{1 + 1}}').sql))"
  assert.equal(run(folder, process.execPath, '-e', script), '2\n')
  writeFileSync(join(folder, 'consumer.mts'), CONSUMER)
  const tsc = [
    resolve('node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    'consumer.mts',
  ]
  assert.equal(spawnSync(process.execPath, tsc, { cwd: folder, encoding: 'utf8' }).stdout, '')
}

function checkDependencies(folder) {
  const installed = readdirSync(join(folder, 'node_modules'))
  const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))
  assert.deepEqual(
    installed.filter((name) => name in devDependencies),
    [],
  )
  assert.ok(!installed.includes('chdb'))
  assert.deepEqual(
    installed.filter((name) => !name.startsWith('.')),
    [
      '@lezer',
      '@noble',
      '@polka',
      '@sveltejs',
      'acorn',
      'diff',
      'jose',
      'jsonc-parser',
      'mrmime',
      'papaparse',
      'set-cookie-parser',
      'sirv',
      'tokenscope',
      'totalist',
      'yaml',
    ],
  )
}

async function checkServer(folder) {
  const [server, browser] = await Promise.all([
    startServer(join(folder, 'node_modules/.bin/tokenscope')),
    chromium.launch(launchOptions()),
  ])
  try {
    const page = await browser.newPage()
    await page.goto(server.url)
    await page.getByRole('button', { name: 'Examples' }).click()
    await page.getByRole('banner').getByRole('button', { name: 'Valid session' }).click()
    await page.getByRole('region', { name: 'Verdict' }).getByText('Accepted').waitFor()
    for (const path of ['/../cli.js', '/%2e%2e/cli.js', '/..%2f..%2fpackage.json', '/..\\cli.js', '/%']) {
      const { statusCode } = await new Promise((done) =>
        request(server.url, { path, agent: false }, (response) => done(response.resume())).end(),
      )
      assert.equal(statusCode, 404, path)
    }
  } finally {
    await Promise.all([browser.close(), server.stop()])
  }
}

function checkExtension(folder) {
  const { stdout } = spawnSync(process.execPath, [join(folder, 'node_modules/tokenscope/dist/cli.js'), 'extension'], {
    encoding: 'utf8',
  })
  const { devtools_page } = JSON.parse(readFileSync(join(stdout.trim(), 'manifest.json'), 'utf8'))
  assert.ok(readdirSync(stdout.trim()).includes(devtools_page))
}

function checkTests(folder) {
  if (process.platform === 'win32') return
  const test = () =>
    spawnSync('npx', ['--no', 'tokenscope', 'test', 'project'], {
      cwd: folder,
      encoding: 'utf8',
      // So that a global chdb is not found.
      env: { ...process.env, npm_config_prefix: folder },
    })
  const without = test()
  assert.equal(without.status, 2)
  assert.match(without.stderr, /npm install chdb@/)
  symlinkSync(dirname(createRequire(import.meta.url).resolve(CHDB)), join(folder, 'node_modules/chdb'))
  const { status, stdout } = test()
  assert.match(stdout, /^[1-9]\d* passed, 0 failed/m)
  assert.equal(status, 0)
}

/** After `checkTests`, which adds chdb. */
async function checkLocal(folder) {
  if (process.platform === 'win32') return
  const server = await startLocal('project', [], { cli: join(folder, 'node_modules/.bin/tokenscope'), cwd: folder })
  try {
    const event = { timestamp: '2026-03-03 09:00:00', org_id: 'new', user: { id: 'a' }, path: '/installed' }
    await server.post('/v0/events?name=page_views', JSON.stringify(event), { token: server.staticTokens.tracker })
    const token = server.jwt([{ type: 'PIPES:READ', resource: 'top_pages', fixed_params: { org_id: 'new' } }])
    assert.deepEqual(await server.rows('/v0/pipes/top_pages.json', { token }), [{ path: '/installed', views: 1 }])
  } finally {
    await server.stop()
  }
}

/** The docs' Vitest setup, as it is printed there. */
function checkVitestSetup(folder) {
  if (process.platform === 'win32') return
  const [, setup] = /```js\n(\/\/ tinybird\.setup\.js[^]*?)```/.exec(readFileSync('docs/reference/local.md', 'utf8'))
  writeFileSync(join(folder, 'setup.mjs'), setup)
  cpSync(EXAMPLE_FOLDER, join(folder, 'tinybird'), { recursive: true })
  const script = `const stop = await (await import('./setup.mjs')).default()
    const { TINYBIRD_URL, TINYBIRD_TOKEN } = process.env
    console.log((await fetch(TINYBIRD_URL + '/v0/pipes/top_pages.json?org_id=a&token=' + TINYBIRD_TOKEN)).status)
    stop()`
  assert.equal(run(folder, process.execPath, '--input-type=module', '-e', script), '200\n')
}

async function checkEngine(folder) {
  async function status() {
    const server = await startServer(join(folder, 'node_modules/.bin/tokenscope'))
    return (await fetch(`${server.url}engine/chdb.wasm`, { method: 'HEAD' }).finally(server.stop)).status
  }
  assert.equal(await status(), 404)
  symlinkSync(resolve('node_modules/chdb-wasm'), join(folder, 'node_modules/chdb-wasm'), 'junction')
  assert.equal(await status(), 200)
}

try {
  run('.', 'npm', 'pack', '--silent', '--pack-destination', temporary)
  // A git install takes the last commit, not the working tree.
  const sources = { tarball: join(temporary, readdirSync(temporary)[0]), git: `git+${pathToFileURL(resolve('.'))}` }
  for (const [name, source] of Object.entries(sources)) {
    const folder = join(temporary, name)
    mkdirSync(folder)
    writeFileSync(join(folder, 'package.json'), '{}')
    run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', source)
    for (const check of [
      checkCommands,
      checkLibrary,
      checkDependencies,
      checkServer,
      checkEngine,
      checkTests,
      checkLocal,
      checkVitestSetup,
      checkExtension,
    ])
      await check(folder)
    console.log(`Installed from ${name}: the commands, the library and the app work.`)
  }
} finally {
  rmSync(temporary, { recursive: true })
}
