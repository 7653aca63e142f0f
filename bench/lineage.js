import { existsSync } from 'node:fs'
import { longestTask, withApp } from './browser.js'
import { generateProject } from './generate.js'
import { report } from './measure.js'

const CROWD_DEV = '../shared/conformance/data/projects/crowd-dev'

const measure = (name, folderOf) =>
  withApp(async (page, write) => {
    await page.getByRole('tab', { name: 'Pipes' }).click()
    await page.getByLabel('Open project folder').setInputFiles(folderOf(write))
    await page.locator('main [data-headline]').waitFor()
    await page.locator('[data-saving=false]').waitFor()
    // Plain selectors, since finding by role is itself a long task in the page.
    async function open() {
      await page.locator('[role=tab]', { hasText: 'Lineage' }).click()
      await page.locator('[aria-label=Graph]').waitFor()
      await page.locator('[aria-label=Extent] button').last().click()
      await page.waitForFunction(() => document.querySelectorAll('[aria-busy=false] [data-kind]').length > 150)
    }
    const { own } = await longestTask(page, open, 'drawn')
    report(`Longest task opening the whole lineage of ${name}`, own, 'ms', 50)
  })

if (existsSync(CROWD_DEV)) await measure('crowd-dev', () => CROWD_DEV)
else console.log(`Lineage of crowd-dev: skipped, since ${CROWD_DEV} is absent`)
await measure('3,000 files', (write) => write('project', generateProject(3000)))
