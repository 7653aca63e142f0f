import { createHmac, generateKeyPairSync, sign, verify } from 'node:crypto'
import AxeBuilder from '@axe-core/playwright'
import { box, button, clipboard, expect, headline, openTab, region, secondsNow, test } from './app.ts'

const SECRET = 'a-secret-of-more-than-thirty-two-bytes'
const encode = (...parts) => parts.map((part) => Buffer.from(part).toString('base64url')).join('.')
const hmac = (parts) => `${parts}.${createHmac('sha256', SECRET).update(parts).digest('base64url')}`
const hs256 = (payload) => hmac(encode('{"typ":"JWT","alg":"HS256"}', payload))
const edited = (page) => region(page, 'Edited token')
const editedToken = (page) => edited(page).getByText(/^eyJ/)

async function startEditing(page, token, key) {
  await box(page, 'Token').fill(token)
  await box(page, 'Key').fill(key)
  await button(page, 'Edit').click()
  await expect(box(page, 'Payload')).toBeFocused()
}

test('an edit is signed with the secret that verified the original, as typed', async ({ page }) => {
  const original = hs256('{"sub":"a","iat":1000,"exp":1600}')
  await startEditing(page, original, SECRET)
  await expect(editedToken(page)).toHaveText(original)
  await box(page, 'Payload').fill('{"sub": "b", "2": 1.0, "id": 9007199254740993, "iat": 1000, "exp": 1600}')
  const expected = hs256('{"sub":"b","2":1.0,"id":9007199254740993,"iat":1000,"exp":1600}')
  await expect(editedToken(page)).toHaveText(expected)
  await expect(edited(page)).toContainText(/Rejected.*− sub: "a"\s*\+ sub: "b"/s)
  await button(edited(page), 'Copy token').click()
  await expect.poll(() => clipboard(page)).toBe(expected)

  await button(page, 'Move times to now').click()
  await expect(edited(page)).toContainText('Accepted')
  const { iat, exp } = JSON.parse(Buffer.from((await editedToken(page).textContent()).split('.')[1], 'base64url'))
  expect(exp - iat).toBe(600)
  expect(secondsNow() - iat).toBeLessThan(60)
  await expect(page.locator('[data-headline]')).toHaveText(/^\s*Accepted\s+Edited token/)
  await expect(box(page, 'Token')).toHaveText(original)
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([])

  await button(page, 'Close').click()
  await expect(button(page, 'Edit')).toBeFocused()
  await expect(headline(page)).toContainText('Rejected')
})

test('broken JSON leaves no token, and changes outlast another panel and another token', async ({ page }) => {
  await startEditing(page, hs256('{"sub":"a"}'), SECRET)
  await box(page, 'Payload').fill('{"sub": mine}')
  await expect(edited(page)).toContainText('not valid JSON')
  await expect(page.locator('.cm-lintRange-error')).toHaveText('mine')
  await expect(editedToken(page)).toHaveCount(0)
  await expect(button(edited(page), 'Copy token')).toHaveCount(0)

  await openTab(page, 'Keys')
  await openTab(page, 'Token')
  await expect(box(page, 'Payload')).toHaveText('{"sub": mine}')
  await box(page, 'Token').fill(hs256('{"sub":"other"}'))
  await expect(box(page, 'Payload')).toContainText('other')
  await button(page, 'Go back to it').click()
  await expect(box(page, 'Payload')).toHaveText('{"sub": mine}')
})

test('a public key cannot sign; a throwaway key is labelled, and the private key takes over', async ({ page }) => {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519')
  const parts = encode('{"alg":"EdDSA"}', '{"sub":"a"}')
  const pem = publicKey.export({ type: 'spki', format: 'pem' })
  await startEditing(page, `${parts}.${sign(null, Buffer.from(parts), privateKey).toString('base64url')}`, pem)
  const isSignedByOwnKey = async () => {
    const [header, payload, signature] = (await editedToken(page).textContent()).split('.')
    return verify(null, Buffer.from(`${header}.${payload}`), publicKey, Buffer.from(signature, 'base64url'))
  }
  await box(page, 'Payload').fill('{"sub":"b"}')
  await expect(edited(page)).toContainText('cannot be signed')
  await expect(editedToken(page)).toHaveCount(0)

  await button(page, 'Sign with a throwaway key').click()
  await expect(edited(page)).toContainText(/Accepted.*throwaway key/s)
  expect(await isSignedByOwnKey()).toBe(false)
  await expect(box(page, 'Key')).not.toContainText('THROWAWAY')

  await box(page, 'Key').fill(pem + privateKey.export({ type: 'pkcs8', format: 'pem' }))
  await expect(edited(page)).toContainText("the original's private key")
  expect(await isSignedByOwnKey()).toBe(true)
})
