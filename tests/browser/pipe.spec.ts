import { box, button, expect, openTab, test } from './app.ts'
import { chooseFromPaneMenu, queryBox, setQuery, sql } from './pipes.ts'

const PIPE = `NODE first
SQL >
    %
    SELECT {{String(name, 'nobody', description="Who to greet")}} AS name, {{Int32(_debug, 0)}}

NODE second
SQL >
    %
    SELECT * FROM first LIMIT {{Int32(size, 10)}}
`

test.beforeEach(({ page }) => openTab(page, 'Pipes'))

test('the SQL, the form and the query string follow each other', async ({ page }) => {
  await box(page, 'Pipe').fill(PIPE)
  await expect(sql(page)).toContainText("SELECT 'nobody' AS name")
  await expect(box(page, '_debug')).toBeHidden()

  await box(page, 'name').fill("O'Neil & co")
  await expect(sql(page)).toContainText("SELECT 'O\\'Neil & co' AS name")
  await expect(page.getByText('Who to greet', { exact: true })).toBeVisible()
  await expect(await queryBox(page)).toHaveValue('name=O%27Neil+%26+co')

  await setQuery(page, 'name=&size=3')
  await expect(sql(page)).toContainText("SELECT '' AS name")
  await expect(box(page, 'size')).toHaveValue('3')
  await button(page, "Don't send name").click()
  await expect(sql(page)).toContainText("SELECT 'nobody' AS name")
})

test('a failure shows its status, body and place', async ({ page }) => {
  await box(page, 'Pipe').fill(PIPE)
  await box(page, 'size').fill('ten')
  await expect(sql(page)).toContainText(/HTTP 400.*size.*Line 9, column \d+.*"error"/s)
})

test('a bare template renders, in placeholder mode too', async ({ page }) => {
  await box(page, 'Pipe').fill('SELECT {{String(who)}}')
  await expect(sql(page)).toContainText('HTTP 400')
  await chooseFromPaneMenu(page, 'Request options', "Use dummy values for what isn't sent")
  await expect(sql(page)).toContainText("SELECT '__no_value__'")
})

test('an endless template stops at a limit, and the next one renders', async ({ page }) => {
  await box(page, 'Pipe').fill('{% while True %}{% end %}')
  await expect(sql(page)).toContainText(/Unknown.*\d/s)
  await box(page, 'Pipe').fill('SELECT {{1 + 2}}')
  await expect(sql(page)).toContainText('SELECT 3')
})
