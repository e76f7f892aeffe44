import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import puppeteer from 'puppeteer-core'

function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

const MAC_APP = '/Applications/Firefox.app/Contents/MacOS/firefox'
const firefoxPath = process.env.FIREFOX_PATH || onPath('firefox-esr', 'firefox') || [MAC_APP].find(existsSync)
const pulsePath = onPath('pulseaudio')

export const hasFirefox = firefoxPath !== undefined
/** Firefox runs an AudioContext only with an output device, and a Linux server has none. */
export const firefoxCanPlay = hasFirefox && (process.platform !== 'linux' || pulsePath !== undefined)

const PREFS = {
  // With no names resolved, nothing that Firefox does by itself leaves this machine. Pages use 127.0.0.1.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.push.connection.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'media.autoplay.default': 0,
  'media.volume_scale': '0.0',
}

/** A sound server of our own, whose one output goes nowhere. */
async function startSilentOutput(folder) {
  const socket = join(folder, 'sound.socket')
  const modules = [
    'module-null-sink rate=48000',
    `module-native-protocol-unix auth-anonymous=1 auth-cookie-enabled=0 socket=${socket}`,
  ]
  const flags = ['-n', '--exit-idle-time=-1', '--use-pid-file=no', '--realtime=no', '--high-priority=no']
  const child = spawn(pulsePath, [...flags, ...modules.map((each) => `--load=${each}`)], {
    stdio: 'ignore',
    env: { HOME: folder, XDG_RUNTIME_DIR: folder, DBUS_SESSION_BUS_ADDRESS: 'disabled:' },
  })
  const running = () => child.exitCode === null && child.signalCode === null
  const end = () => child.kill()
  process.once('exit', end)
  child.once('exit', () => process.off('exit', end))
  while (!existsSync(socket)) {
    if (!running()) throw new Error('PulseAudio did not start.')
    await pause(20)
  }
  return {
    env: { PULSE_SERVER: `unix:${socket}` },
    stop: () => running() && child.kill() && once(child, 'exit'),
  }
}

/** Headless Firefox, as a Puppeteer `browser`. `close` ends it and its sound server, and removes its files. */
export async function launchFirefox(prefs = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'gangway-firefox-'))
  let output
  let browser
  async function close() {
    await browser?.close()
    await output?.stop()
    rmSync(folder, { recursive: true, force: true })
  }
  try {
    if (pulsePath) output = await startSilentOutput(folder)
    browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: firefoxPath,
      timeout: 120_000,
      defaultViewport: { width: 1440, height: 900 },
      env: { ...process.env, HOME: folder, ...output?.env },
      extraPrefsFirefox: { ...PREFS, ...prefs },
    })
  } catch (error) {
    await close()
    throw error
  }
  return { browser, close }
}
