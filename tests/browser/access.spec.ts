import { pipe } from '../support/project.js'
import { rsa, session } from '../support/tokens.js'
import { box, button, expect, pasteAnywhere, region, test, tour } from './app.ts'

test('no panel is wider than 420 px', async ({ page }) => {
  await page.setViewportSize({ width: 420, height: 800 })
  const widths = () =>
    page.evaluate(() => [...document.querySelectorAll('html, header, main')].map((each) => each.scrollWidth))
  await tour(page, async () => expect(Math.max(...(await widths()))).toBe(420))
})

test('a paste anywhere goes to the right panel', async ({ page }) => {
  for (const [text, panel, name, expected] of [
    [pipe('SELECT {{1 + 1}}'), 'Pipes', 'Rendered SQL', 'SELECT 2'],
    [rsa.pem, 'Keys', 'Keyring', 'RSA 2048'],
    ['{"mine": "{{user.id}}"}', 'Mint', 'Claims', '"mine": "user_2example"'],
    ['svix-id: msg_1\n\n{}', 'Webhook', 'Verdict', 'webhook-header-missing'],
    [`Bearer ${session()}`, 'Token', 'Verdict', 'Clerk session token'],
  ]) {
    await pasteAnywhere(page, text)
    await expect(page.getByRole('tab', { name: panel, exact: true })).toHaveAttribute('aria-selected', 'true')
    await expect(region(page, name)).toContainText(expected)
  }
})

test('the main job can be done by keyboard, and its verdict is announced', async ({ page }) => {
  await page.keyboard.press('Escape')
  await page.keyboard.press('/')
  await page.keyboard.insertText(session({ exp: 1 }))
  await expect(page.getByRole('status')).toHaveText('Rejected, Clerk session token, token-expired')
  // The full editor has taken over, and kept the focus.
  await expect(page.locator('.cm-content[aria-label=Token]')).toBeFocused()
  await page.keyboard.press('Escape')
  await page.keyboard.press('2')
  await expect(region(page, 'Keyring')).toBeVisible()
  await page.getByRole('tab', { name: 'Keys' }).press('ArrowRight')
  await expect(page.getByRole('tab', { name: 'Pipes' })).toBeFocused()

  await box(page, 'Pipe').waitFor()
  const reached = new Set()
  for (let presses = 0; presses < 45; presses++) {
    await page.keyboard.press('Tab')
    reached.add(
      await page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent.trim()),
    )
  }
  expect([...reached]).toEqual(
    expect.arrayContaining(['Open folder…', 'Pipe', 'Resize files', 'Tests', 'A multi-tenant project']),
  )
})

test('a new verdict moves no input', async ({ page }) => {
  await button(page, 'Expired session').click()
  await page.locator('.cm-content').first().waitFor()
  const places = () => page.getByRole('textbox').evaluateAll((all) => all.map((each) => each.getBoundingClientRect().y))
  const before = await places()
  await box(page, 'Issuer').pressSequentially('wrong')
  await expect(region(page, 'Verdict')).toContainText('token-invalid-issuer')
  expect(await places()).toEqual(before)
})
