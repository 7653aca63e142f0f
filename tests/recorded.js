// Runs the tests of real Tinybird projects in the app. Usage: node tests/recorded.js FOLDER=PASSES…
import assert from 'node:assert/strict'
import { withApp } from '../bench/browser.js'

await withApp(async (page) => {
  await page.getByRole('tab', { name: 'Pipes' }).click()
  for (const [folder, passes] of process.argv.slice(2).map((argument) => argument.split('='))) {
    await page.getByLabel('Open project folder').setInputFiles(folder)
    await page.getByRole('heading', { name: folder.split('/').at(-1), exact: true }).waitFor()
    await page.getByRole('button', { name: 'Run tests' }).click()
    const results = page.getByRole('region', { name: 'Test results' })
    await results.locator('[data-headline]').waitFor({ timeout: 180_000 })
    const text = await results.innerText()
    assert.ok(
      text.split('\n').some((line) => line.trim() === `${passes} passed, 0 failed`),
      text,
    )
    assert.doesNotMatch(text, /failed to build|did not fit/)
    console.log(`${folder}: ${passes} passed, 0 failed`)
  }
})
