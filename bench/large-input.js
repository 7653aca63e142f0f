import { join } from 'node:path'
import { inspect } from '../dist/index.js'
import { har, harEntry } from '../tests/support/har.js'
import { NOW, rsa, session } from '../tests/support/tokens.js'
import { longestTask, withApp } from './browser.js'
import { generateProject } from './generate.js'
import { median, medianOf, report, timed } from './measure.js'

const body = JSON.stringify(
  Array.from({ length: 105 }, (_, id) => ({
    id,
    title: 'An ordinary title of some item',
    url: `https://a.test/i/${id}`,
  })),
)
const entries = Array.from({ length: 5000 }, (_, i) => harEntry(session({ jti: `${i}` }), { at: NOW + (i % 90), body }))
const [small, large] = [har(entries.slice(0, 500)), har(entries)]

const inspecting = (text) => medianOf(5, () => timed(() => inspect(text, { keys: rsa.pem })))
const largeTime = await inspecting(large)
report(`A ${Math.round(large.length / 1e6)} MB HAR with 5,000 tokens through inspect`, largeTime, 'ms')
report('  against a tenth of it', largeTime / (await inspecting(small)), '×', 12)

await withApp(async (page, write) => {
  const file = join(write('har', { 'large.har': large }), 'large.har')
  await page.getByRole('textbox', { name: 'Token' }).fill(' ')
  await page.getByRole('textbox', { name: 'Key' }).fill(rsa.pem)
  const input = page.getByLabel('Open a HAR or log file')
  const longest = await longestTask(page, () => input.setInputFiles(file), '5,000')
  report('Longest main-thread task during that HAR', longest.own, 'ms', 50)
})

const openings = []
for (let run = 0; run < 3; run++) {
  await withApp(async (page, write) => {
    const folder = write('project', generateProject(3000))
    await page.getByRole('tab', { name: 'Pipes' }).click()
    await page.getByRole('textbox', { name: 'Pipe' }).waitFor()
    const input = page.getByLabel('Open project folder')
    openings.push(await longestTask(page, () => input.setInputFiles(folder), 'HTTP 400'))
  })
}
report('Longest main-thread task during a 3,000-file project', median(openings.map(({ own }) => own)), 'ms', 50)
report("  the browser's own task of listing the picked files", median(openings.map(({ picking }) => picking)), 'ms')
