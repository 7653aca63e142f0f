import { EXAMPLE_FOLDER } from '../support/project.js'
import { box, button, expect, openTab, test } from './app.ts'
import { openFolder } from './pipes.ts'

const lacking = (name) =>
  JSON.stringify({
    error: `Template Syntax Error: Required parameter is not defined. Check the parameters ${name}. Please provide a value or set a default value in the pipe code.`,
  })

test('an error from Tinybird leads to its pipe and parameter', async ({ page }) => {
  await box(page, 'Token').fill(lacking('user_id'))
  await button(page, 'Show in Pipes').click()
  await expect(page.getByText('No project is open.')).toBeVisible()

  await openFolder(page, EXAMPLE_FOLDER)
  await openTab(page, 'Token')
  await button(page, 'Show in Pipes').click()
  await expect(box(page, 'user_id')).toBeVisible()
  await expect.poll(() => page.evaluate(() => getSelection().toString())).toBe('user_id')

  await openTab(page, 'Token')
  await box(page, 'Token').fill(lacking('colour'))
  await expect(page.getByText('Tinybird names: colour.')).toBeVisible()
  await button(page, 'Show in Pipes').click()
  await expect(page.getByText('No pipe in the open project has a parameter colour.')).toBeVisible()
})
