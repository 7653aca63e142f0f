import { createHmac } from 'node:crypto'
import { EXAMPLE_FOLDER } from '../support/project.js'
import { adminToken, tinybirdJwt } from '../support/tokens.js'
import { box, button, chooseFromMenu, expect, headline, openTab, region, secondsNow, test } from './app.ts'
import { expectAccessible, openFolder, openZip, setQuery, sql } from './pipes.ts'

const tokenRow = (page) => page.getByRole('group', { name: 'Token', exact: true })
const chip = (page) => tokenRow(page).getByRole('button').first()
const scopeFor = (resource) => ({ type: 'PIPES:READ', resource, fixed_params: { org_id: 'acme' } })
const tokenFor = (resource) => tinybirdJwt({ exp: secondsNow() + 600, scopes: [scopeFor(resource)] })
const textIn = (page, name) => box(page, name).evaluate((element) => element.value ?? element.innerText)

async function addKey(page, key) {
  await openTab(page, 'Keys')
  await region(page, 'Keyring').waitFor()
  await box(page, 'Key').fill(key)
}

async function giveToken(page, token) {
  await box(page, 'Pipe').fill('SELECT 1')
  await box(page, 'Token').fill(token)
  await box(page, 'Pipe').focus()
}

async function mintForTinybird(page) {
  await openTab(page, 'Mint')
  await page.getByLabel('Preset').selectOption('tinybird')
  await expect(region(page, 'Claims')).toContainText('workspace_id')
}

test('a scope is offered only with the signing key, and the new token is validly signed', async ({ page }) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await setQuery(page, `https://tb.example.test/v0/pipes/daily_totals.json?token=${tokenFor('top_pages')}`)
  await expect(tokenRow(page)).toContainText('from a pasted URL')
  await expect(sql(page)).toContainText('put the admin token that signed it in Key')
  await expect(button(page, 'Add this scope')).toHaveCount(0)

  await addKey(page, adminToken())
  await openTab(page, 'Pipes')
  await openTab(page, 'Trace')
  await expect(button(page, 'Add this scope')).toHaveCount(1)
  await expectAccessible(page)
  await button(page, 'Add this scope').click()
  await expect(region(page, 'Trace')).toContainText('Rendered, not run')
  await expect(box(page, 'Query string')).not.toHaveValue(/eyJ/)

  await chip(page).click()
  await expect(headline(page)).toContainText('Accepted')
  const [header, payload, signature] = (await textIn(page, 'Token')).trim().split('.')
  expect(signature).toBe(createHmac('sha256', adminToken()).update(`${header}.${payload}`).digest('base64url'))
  expect(JSON.parse(Buffer.from(payload, 'base64url')).scopes).toEqual(['top_pages', 'daily_totals'].map(scopeFor))
})

test('a pasted request gets its scope in the Token panel', async ({ page }) => {
  await box(page, 'Token').fill(
    `curl 'https://tb.example.test/v0/pipes/daily_totals.json?token=${tokenFor('top_pages')}'`,
  )
  await box(page, 'Key').fill(adminToken())
  await button(region(page, 'Verdict'), 'Add this scope').click()
  await expect(region(page, 'Claims')).toContainText('daily_totals')
  await expect(headline(page)).toContainText('Accepted')
  expect(await textIn(page, 'Token')).toContain('curl')
})

test("the example's token, key and template leave with it, and the user's come back", async ({ page }) => {
  await addKey(page, adminToken())
  await openTab(page, 'Pipes')
  await giveToken(page, tokenFor('mine'))
  await chooseFromMenu(page, 'Examples', 'A multi-tenant project')
  await expect(tokenRow(page)).toContainText(/dashboard.*from the example/s)
  await mintForTinybird(page)
  await expect(region(page, 'Claims')).toContainText('recent_visits')
  await button(page, 'Try on a pipe').click()
  await expect(tokenRow(page)).toContainText('from Mint')

  await openZip(page, 'mine', { 'mine.pipe': 'NODE a\nSQL >\n    %\n    SELECT {{ String(org_id) }}\nTYPE endpoint' })
  await expect(sql(page)).toContainText(/Rendered, not run.*'acme'/s)
  await expect(tokenRow(page)).toContainText(/web\s+expires in \d+ min\s+Replace/)
  await openTab(page, 'Keys')
  await expect.poll(() => textIn(page, 'Key')).toBe(adminToken())
  await openTab(page, 'Mint')
  await expect(region(page, 'Claims')).toContainText('"mine"')
})

test('the chip fits the token, which is replaced and removed by keyboard', async ({ page }) => {
  await openTab(page, 'Pipes')
  await giveToken(page, 'nonsense')
  await expect(chip(page)).toContainText('Unreadable token')
  await button(page, 'Replace the token').press('Enter')
  await expect(box(page, 'Token')).toBeFocused()
  await page.keyboard.insertText(adminToken())
  await page.keyboard.press('Enter')
  await expect(chip(page)).toBeFocused()
  await expect(chip(page)).toContainText('Static token')
  await expect(box(page, 'Scopes')).toBeVisible()
  await button(page, 'Remove the token').press('Enter')
  await expect(box(page, 'Token')).toBeFocused()
  await expect(box(page, 'Token')).toHaveValue('')
})
