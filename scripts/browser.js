import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { chromium } from '@playwright/test'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']
const { CHROME_PATH, PATH = '', PROGRAMFILES, LOCALAPPDATA, 'PROGRAMFILES(X86)': PROGRAMFILES_X86 } = process.env

const onPath = (name) => PATH.split(delimiter).map((folder) => join(folder, name))

function findBrowser() {
  if (CHROME_PATH && !existsSync(CHROME_PATH)) throw new Error(`CHROME_PATH is ${CHROME_PATH}, which does not exist.`)
  const macApps = ['/Applications', join(homedir(), 'Applications')].flatMap((folder) =>
    ['Google Chrome', 'Chromium'].map((app) => join(folder, `${app}.app/Contents/MacOS/${app}`)),
  )
  const windowsApps = [PROGRAMFILES, PROGRAMFILES_X86, LOCALAPPDATA]
    .filter(Boolean)
    .map((folder) => join(folder, 'Google/Chrome/Application/chrome.exe'))
  const usual = [
    '/usr/bin/chromium',
    '/opt/google/chrome/chrome',
    ...macApps,
    ...windowsApps,
    chromium.executablePath(),
  ]
  return [CHROME_PATH, ...NAMES.flatMap(onPath), ...usual].find((path) => path && existsSync(path))
}

const run = (command) =>
  execSync(command, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } })

const isRoot = process.getuid?.() === 0
// Ubuntu's packages only point to snaps.
const isDebian = existsSync('/etc/debian_version') && !existsSync('/etc/lsb-release')
const canUseApt = isRoot && isDebian && onPath('apt-get').some(existsSync)

const aptInstall = (name) =>
  run(`apt-get update && apt-get install -y --no-install-recommends ${name} fonts-dejavu-core`)

function installBrowser() {
  console.log('No Chrome or Chromium was found (CHROME_PATH can name one). Installing Chromium…')
  if (canUseApt) aptInstall('chromium')
  else run(`npx playwright install chromium${isRoot ? ' --with-deps' : ''}`)
}

/** How to launch a Chrome or Chromium, after installing one if there is none. */
export function launchOptions() {
  if (!findBrowser()) installBrowser()
  return { executablePath: findBrowser(), args: ['--disable-quic'] }
}

/**
 * Even headless, Chromium loads two pages for the address bar of each new window, which cost as much as loading the app.
 * It heeds only the last `--disable-features`, so we ask Playwright for its own list and add to that.
 */
export async function withoutAddressBar(options) {
  const browser = await chromium.launchServer(options)
  const playwrightsFlag = browser.process().spawnargs.find((flag) => flag.startsWith('--disable-features='))
  await browser.close()
  return { ...options, args: [...options.args, `${playwrightsFlag},WebUIOmniboxPopup,WebUIOmniboxAimPopup`] }
}

function findFirefox() {
  const { FIREFOX_PATH } = process.env
  if (FIREFOX_PATH) return FIREFOX_PATH
  const usual = [
    '/Applications/Firefox.app/Contents/MacOS/firefox',
    join(PROGRAMFILES ?? '', 'Mozilla Firefox/firefox.exe'),
  ]
  return [...['firefox-esr', 'firefox'].flatMap(onPath), ...usual].find(existsSync)
}

/** An ordinary Firefox, after installing Debian's if we may. Undefined if there is none. */
export function firefoxPath() {
  if (!findFirefox() && canUseApt) aptInstall('firefox-esr')
  return findFirefox()
}
