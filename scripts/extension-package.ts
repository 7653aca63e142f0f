import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { zipSync } from 'fflate'
import type { Plugin } from 'vite'
import { PAGE_POLICY } from '../src/cli/headers.ts'

const SOURCE = 'src/extension'

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'))

function zipFolder(folder: string): Uint8Array {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  const files = paths.filter((path) => statSync(join(folder, path)).isFile())
  const entries = files.map((path) => [path.replaceAll(sep, '/'), readFileSync(join(folder, path))])
  return zipSync(Object.fromEntries(entries))
}

/** Adds the manifest and its icons to the built extension, then zips it as Chrome's store takes it. */
export const extensionPackage: Plugin = {
  name: 'extension-package',
  generateBundle() {
    const manifest = {
      ...readJson(`${SOURCE}/manifest.json`),
      version: readJson('package.json').version,
      content_security_policy: { extension_pages: PAGE_POLICY },
    }
    this.emitFile({ type: 'asset', fileName: 'manifest.json', source: JSON.stringify(manifest, null, 2) })
    for (const fileName of Object.values<string>(manifest.icons)) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(`${SOURCE}/${fileName}`) })
    }
  },
  writeBundle({ dir }) {
    writeFileSync(`${dir}.zip`, zipFolder(dir!))
  },
}
