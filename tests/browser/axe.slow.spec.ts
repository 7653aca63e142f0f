import AxeBuilder from '@axe-core/playwright'
import { session } from '../support/tokens.js'
import { box, chooseFromMenu, expect, headline, openTab, region, test, tour } from './app.ts'

async function expectNoViolations(page) {
  const { violations } = await new AxeBuilder({ page }).analyze()
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`))).toEqual([])
}

for (const colorScheme of ['light', 'dark']) {
  test(`axe finds nothing in ${colorScheme}`, async ({ page }) => {
    test.slow()
    await page.emulateMedia({ colorScheme })
    for (const name of ['Keys', 'Pipes', 'Webhook', 'Token']) {
      await openTab(page, name)
      await page.getByRole('textbox').first().waitFor()
      await expectNoViolations(page)
    }
    await box(page, 'Token').fill(`${session()} ${session({ sub: 'b' })}`)
    await page.getByRole('button', { name: /^Compare/ }).click()
    await region(page, 'Comparison').waitFor()
    await expectNoViolations(page)
    for (const example of ['Redirect loop', '401 with no reason']) {
      await chooseFromMenu(page, 'Examples', example)
      await expect(headline(page)).toContainText(example.endsWith('loop') ? example : 'cause unknown')
      await expectNoViolations(page)
    }
    await tour(page, () => expectNoViolations(page))
    await page.keyboard.press('?')
    await page.getByRole('dialog').waitFor()
    await expectNoViolations(page)
  })
}
