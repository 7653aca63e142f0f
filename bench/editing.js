import { pasteUntil, withApp } from './browser.js'
import { generateProject } from './generate.js'
import { medianOf, report } from './measure.js'

await withApp(async (page, write) => {
  await page.getByRole('tab', { name: 'Pipes' }).click()
  await page.getByLabel('Open project folder').setInputFiles(write('project', generateProject(3000)))
  await page.getByRole('textbox', { name: 'org_id' }).fill('acme')
  await page.getByText('Rendered, not run').first().waitFor()
  await page.locator('[data-saving=false]').waitFor()
  await page.getByText('AS users').first().click()
  await page.keyboard.press('End')
  const keystroke = (run) => pasteUntil(page, 'Pipe', 'x', 'Rendered SQL', `users${'x'.repeat(run + 1)}`)
  report('One character in the editor to new SQL, in 3,000 files', await medianOf(61, keystroke), 'ms', 16.7)
})
