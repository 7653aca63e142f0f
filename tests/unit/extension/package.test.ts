import { readFileSync } from 'node:fs'
import { strFromU8, unzipSync } from 'fflate'
import { expect, test } from 'vitest'
import { version } from '../../../package.json'
import { tokenscope } from '../../support/cli.js'

function sizeOfPng(bytes) {
  const header = Buffer.from(bytes)
  return [header.readUInt32BE(16), header.readUInt32BE(20)]
}

test("the extension's zip has its manifest at the top, and the icons that Chrome's store asks for", () => {
  const { zip } = JSON.parse(tokenscope(['extension', '--json']).stdout)
  const files = unzipSync(readFileSync(zip))
  const manifest = JSON.parse(strFromU8(files['manifest.json']))
  expect(manifest.version).toBe(version)
  expect(Object.keys(files)).toEqual(expect.arrayContaining([manifest.devtools_page, 'panel.html']))
  for (const size of [16, 32, 48, 128]) expect(sizeOfPng(files[manifest.icons[size]])).toEqual([size, size])
})
