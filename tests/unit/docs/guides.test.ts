// Runs the guides' commands as a reader would type them, and compares what they print with what the guides show.
import { spawn, spawnSync } from 'node:child_process'
import { chmodSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { blocksOf, pagesIn, proseOf } from '../../support/docs.js'
import { describeNative } from '../../support/engine.js'
import { signHmac } from '../../support/tokens.js'

const GUIDES = pagesIn('docs/guides')
const END_OF_BLOCK = '--- end of block ---'

/** A folder with the example project where a checkout has it, and `tokenscope` on the PATH. */
function checkout() {
  const cwd = mkdtempSync(join(tmpdir(), 'tokenscope-'))
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  cpSync('src/example-project', join(cwd, 'src/example-project'), { recursive: true })
  const bin = join(cwd, 'bin')
  mkdirSync(bin)
  writeFileSync(join(bin, 'tokenscope'), `#!/bin/sh\nexec "${process.execPath}" "${resolve('dist/cli.js')}" "$@"\n`)
  chmodSync(join(bin, 'tokenscope'), 0o755)
  writeFileSync(join(cwd, 'gitconfig'), '[user]\nname = test\nemail = test@example.com\n')
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH, GIT_CONFIG_GLOBAL: join(cwd, 'gitconfig') }
  return { cwd, env, encoding: 'utf8' }
}

/** In shown output, `…` stands for any text. */
function asPattern(shown) {
  const literals = shown.trim().split(/\n?…\n?/)
  const escaped = literals.map((text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&'))
  return new RegExp(`^${escaped.join('.*')}$`, 's')
}

function withExitCheck(line) {
  const status = /# exits (\d)/.exec(line)?.[1] ?? 0
  return `${line}\n[ $? = ${status} ] || exit 9`
}

describeNative('the guides', () => {
  const hasCommands = (guide) => blocksOf(guide).some(({ info }) => info === 'sh')

  test.each(GUIDES.filter(hasCommands))('%s prints what it shows', (guide) => {
    const blocks = blocksOf(guide)
    const runnable = blocks.filter(({ info }) => info === 'sh')
    const lines = runnable.flatMap(({ text }) => [...text.trim().split('\n'), `echo '${END_OF_BLOCK}'`])
    const { status, stdout, stderr } = spawnSync('sh', ['-c', lines.map(withExitCheck).join('\n')], checkout())
    expect(status, stdout + stderr).toBe(0)

    const outputs = stdout.split(END_OF_BLOCK)
    for (const [i, block] of runnable.entries()) {
      const next = blocks[blocks.indexOf(block) + 1]
      if (next?.info === 'text') expect(outputs[i].trim()).toMatch(asPattern(next.text))
    }
  })

  test('local.md leads from a minted token to rows, an explained 403 and a stored event', async () => {
    const [start, call, refusal, event] = blocksOf('docs/guides/local.md').map(({ text }) => text)
    const options = checkout()
    const [command, ...shown] = start.split('\n')
    const server = spawn('sh', ['-c', `exec ${command.slice('$ '.length)} --port 0`], options)
    onTestFinished(() => server.kill())
    let log = ''
    for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text))
    await expect.poll(() => log, { timeout: 30_000 }).toContain('TINYBIRD_WORKSPACE_ID')
    const setting = (name) => new RegExp(`^${name}=(.*)`, 'm').exec(log)[1]
    const { host } = new URL(setting('TINYBIRD_URL'))
    expect(log.replace(host, '127.0.0.1:7181')).toContain(shown.slice(0, 2).join('\n'))

    const scopes = [{ type: 'PIPES:READ', resource: 'top_pages', fixed_params: { org_id: 'org_acme' } }]
    const claims = { workspace_id: setting('TINYBIRD_WORKSPACE_ID'), name: 'web', exp: 4e9, scopes }
    const TINYBIRD_TOKEN = setting('TINYBIRD_TOKEN')
    const env = { ...options.env, JWT: signHmac(claims, TINYBIRD_TOKEN), TINYBIRD_TOKEN, no_proxy: '*' }
    const curlAndOutput = (block) => /^\$ (curl (?:.*\\\n)*.*)\n([^]*)/m.exec(block).slice(1)
    const [curl, rows] = curlAndOutput(call)
    const run = (line) => spawnSync('sh', ['-c', line.replace('localhost:7181', host)], { ...options, env }).stdout
    expect(run(curl)).toBe(rows)

    run(curl.replace('top_pages', 'daily_totals'))
    const advice = refusal.split('\n').slice(1).join(' ').trim().replace(/\s+/g, ' ')
    await expect.poll(() => log.replace(/\s+/g, ' '), { timeout: 30_000 }).toContain(advice)

    const [send, receipt] = curlAndOutput(event)
    expect(run(send).trim()).toBe(receipt.trim())
  })
})

test('all the guides can be read in ten minutes, at 200 words a minute', () => {
  const words = GUIDES.flatMap((guide) => proseOf(guide).match(/\S+/g))
  expect(words.length).toBeGreaterThan(500)
  expect(words.length).toBeLessThan(2000)
})
