// Steps in the Pipes panel.
import AxeBuilder from '@axe-core/playwright'
import { strToU8, zipSync } from 'fflate'
import { box, button, chooseFromMenu, expect, openTab, region } from './app.ts'

export const tree = (page) => page.getByRole('list', { name: 'Files' })
export const treeRow = (page, path) => tree(page).getByTitle(path, { exact: true })
export const sql = (page) => region(page, 'Rendered SQL')
export const problems = (page) => region(page, 'Problems')
/** Of the request, or of the project view that is shown. */
export const status = (page) => page.locator('main [data-headline]')
export const saved = (page) => page.locator('[data-saving=false]').waitFor({ state: 'attached' })

export const textFile = (name, content) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(content) })
export const chooseFiles = (page, ...files) => page.getByLabel('Open a zip or files').setInputFiles(files)

export async function openFolder(page, folder) {
  await openTab(page, 'Pipes')
  await page.getByLabel('Open project folder').setInputFiles(folder)
  await tree(page).waitFor()
}

/** Opens the files as a project of this name, and waits for it. */
export async function openZip(page, name, files) {
  const asBytes = (content) => (typeof content === 'string' ? strToU8(content) : content)
  const zip = zipSync(Object.fromEntries(Object.entries(files).map(([path, content]) => [path, asBytes(content)])))
  await openTab(page, 'Pipes')
  await chooseFiles(page, textFile(`${name}.zip`, zip))
  await page.getByRole('heading', { name, exact: true }).waitFor()
}

export async function openExample(page) {
  await chooseFromMenu(page, 'Examples', 'A multi-tenant project')
  await expect(sql(page)).toContainText("'org_acme'")
}

export async function goToFile(page, name) {
  await page.getByRole('searchbox', { name: 'Search files' }).fill(name)
  await page.keyboard.press('Enter')
}

export async function chooseFromPaneMenu(page, menu, item) {
  await button(page, menu).click()
  await button(page.locator(':popover-open'), item).click()
}

/** Opens the box first, if it is closed. */
export async function queryBox(page) {
  const opener = button(page, 'Paste a URL')
  if ((await opener.getAttribute('aria-expanded')) === 'false') await opener.click()
  return box(page, 'Query string')
}

export const setQuery = async (page, text) => (await queryBox(page)).fill(text)

export async function expectAccessible(page, colorSchemes = ['light']) {
  for (const colorScheme of colorSchemes) {
    await page.emulateMedia({ colorScheme })
    const { violations } = await new AxeBuilder({ page }).analyze()
    expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`))).toEqual([])
  }
}
