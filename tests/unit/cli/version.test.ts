import { expect, test } from 'vitest'
import { version } from '../../../package.json'
import { tokenscope } from '../../support/cli.js'

test("--version prints the package's version, and starts no server", () => {
  expect(tokenscope(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` })
})
