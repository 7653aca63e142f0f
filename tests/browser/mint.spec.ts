import { Webhook } from 'svix'
import { EXAMPLE_FOLDER } from '../support/project.js'
import { adminToken } from '../support/tokens.js'
import { box, button, clipboard, expect, headline, openTab, paste, region, test } from './app.ts'
import { openFolder, setQuery } from './pipes.ts'

test('from a user, through a template and a verdict, to SQL with their organization', async ({ page }) => {
  await openTab(page, 'Pipes')
  await box(page, 'Pipe').fill(
    'SELECT sum(amount) FROM app_events\nWHERE organization_id = {{String(organization_id, required=True)}}\n{% if defined(user_id) %} AND user_id = {{UUID(user_id)}} {% end %}',
  )
  await button(region(page, 'Problems'), 'Write String').click()
  await setQuery(page, 'organization_id=globex')

  await openTab(page, 'Mint')
  await page.getByLabel('Preset').selectOption('Tinybird')
  await expect(box(page, 'Template')).toContainText('"organization_id": "{{org.id}}"')
  await button(page, 'JSON').click()
  await box(page, 'User JSON').fill(
    "createUser({ firstName: 'Test', emailAddress: ['test@example.com'], password: 'a long password' })",
  )
  await box(page, 'Slug').fill('initech')
  const scope = {
    type: 'PIPES:READ',
    resource: 'pasted',
    fixed_params: { organization_id: '{{org.slug}}', user_id: '{{user.id}}' },
  }
  await box(page, 'Template').fill(
    JSON.stringify({ name: 'frontend_jwt', workspace_id: 'ws-1', limits: { rps: 10 }, scopes: [scope] }),
  )
  await box(page, 'Sign with').fill(adminToken())
  await expect(region(page, 'Claims')).toContainText('"organization_id": "initech"')

  await button(page, 'Inspect it').click()
  await expect(headline(page)).toHaveText(/Accepted\s+Tinybird JWT/)
  await button(page, 'Try on a pipe').click()
  await expect(region(page, 'Rendered SQL').locator('[data-headline]')).toHaveText('Rendered, not run')
  await expect(region(page, 'Rendered SQL')).toContainText(
    /organization_id = 'initech'\s+AND user_id = 'user_2example'/,
  )
})

test('the Tinybird preset takes its scopes from the project, and warns of a user without an organization', async ({
  page,
}) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await openTab(page, 'Mint')
  await page.getByLabel('Preset').selectOption('Tinybird')
  await expect(region(page, 'Claims')).toContainText(/daily_totals.*org_acme.*top_pages/s)
  await button(page, 'Try on a pipe').click()
  await expect(region(page, 'Rendered SQL')).toContainText("org_id = 'org_acme'")
  await openTab(page, 'Mint')
  await page.getByLabel('Active organization').uncheck()
  await expect(page.getByText('has no active organization').first()).toBeVisible()
})

test('a broken template keeps the last output, marked out of date, and shortcodes complete', async ({ page }) => {
  await openTab(page, 'Mint')
  await expect(region(page, 'Claims')).toContainText('test@example.com')
  await box(page, 'Template').fill('{"a": "')
  await expect(region(page, 'Signed token')).toContainText('Out of date')
  await expect(region(page, 'Claims')).toContainText('test@example.com')
  await expect(button(page, 'template:1:7')).toBeVisible()
  await page.keyboard.type('{{org.sl')
  await page.getByRole('option', { name: /org\.slug/ }).click()
  await page.keyboard.type('}}"}')
  await expect(region(page, 'Claims')).toContainText('"a": "acme"')
  await expect(region(page, 'Signed token')).not.toContainText('Out of date')
})

test('a generated key is labelled in Mint and in the verdict, also as a bare JWKS and after a reload', async ({
  page,
}) => {
  await openTab(page, 'Mint')
  await expect(region(page, 'Signed token')).toContainText('throwaway key')
  await button(page, 'Copy JWKS').click()
  await expect.poll(() => clipboard(page)).toContain('"keys"')
  const jwks = await clipboard(page)
  const token = await region(page, 'Signed token').getByText(/^eyJ/).textContent()
  await button(page, 'Inspect it').click()
  await expect(region(page, 'Verdict')).toContainText(/Accepted.*throwaway key/s)
  await box(page, 'Key').fill(jwks)
  await expect.poll(() => page.evaluate(() => JSON.stringify(localStorage))).toContain("THROWAWAY_KEY='{")
  await page.reload()
  await openTab(page, 'Token')
  await box(page, 'Token').fill(token)
  await expect(region(page, 'Verdict')).toContainText(/Accepted.*throwaway key/s)
})

test('a webhook is judged as of when it was sent, with its CRLF intact, and its user can be tested', async ({
  page,
}) => {
  const secret = `whsec_${btoa('twenty-four secret bytes')}`
  const body = '{\r\n"type": "user.created", "data": {"id": "user_from_hook"}}'
  const signature = new Webhook(secret).sign('msg_1', new Date(1_700_000_000_000), body)
  await openTab(page, 'Webhook')
  await page.evaluate(
    (text) => navigator.clipboard.writeText(text),
    `svix-id: msg_1\r\nsvix-timestamp: 1700000000\r\nsvix-signature: ${signature}\r\n\r\n${body}`,
  )
  await box(page, 'Request').press('ControlOrMeta+v')
  await box(page, 'Signing secret').fill(secret)
  await expect(headline(page)).toContainText('webhook-timestamp-stale')
  await page.getByRole('button', { name: /^\w+ it as.* sent$/ }).click()
  await expect(headline(page)).toHaveText(/Accepted\s+user.created/)
  await button(page, 'Use as the test user').click()
  await expect(region(page, 'Claims')).toContainText('"sub": "user_from_hook"')
  await expect(region(page, 'Claims')).not.toContainText('"iat": 1700000000')
})

test('at 420 px the token comes before the forms', async ({ page }) => {
  await page.setViewportSize({ width: 420, height: 720 })
  await openTab(page, 'Mint')
  await expect(button(page, 'Inspect it')).toBeInViewport()
  await expect(box(page, 'User ID')).toBeInViewport()
})

test('a pasted key replaces the generated one, wherever the caret is', async ({ page }) => {
  const adminToken = `p.eyJ1Ijoid3MifQ.throwaway-${'a'.repeat(33)}`
  await openTab(page, 'Mint')
  await page.getByLabel('Preset').selectOption('Tinybird')
  await expect(box(page, 'Sign with')).toContainText('p.eyJ')
  await box(page, 'Sign with').click()
  await paste(page, adminToken)
  await expect(box(page, 'Sign with')).toHaveText(adminToken)
  await expect(region(page, 'Signed token')).toContainText('the key that you pasted')
})
