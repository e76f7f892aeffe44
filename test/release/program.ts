import { site } from '../e2e/embed-site.ts'
import { readWav } from '../support/signals.ts'
import { SOURCES } from './sources.ts'

const urlOf = (path) => path.split('/').map(encodeURIComponent).join('/')
export const SERVED = Object.fromEntries(Object.entries(SOURCES).map(([path, bytes]) => [urlOf(path), bytes]))

export const BAND = {
  format: 'gangway-mix',
  version: 1,
  name: 'Band',
  sampleRate: 48000,
  channels: [
    { id: 'a', name: 'Bass', color: '#f0695a', clips: [{ src: 'long.wav' }] },
    { id: 'b', clips: [{ src: 'high.wav' }] },
    { id: 'c', clips: [{ src: 'stereo.wav', at: 59.9 }] },
  ],
  gangs: [{ id: 'g', name: 'Rhythm', members: ['a', 'b'] }],
  buses: [{ id: 'x', name: 'Group', color: '#4080c0' }],
  knobs: [{ id: 'k', name: 'Spread', links: [{ address: 'ch/c/pan' }] }],
  scenes: [{ id: 's', name: 'Verse', strips: ['ch/c'], values: { 'ch/c/gain': -9, 'ch/c/mute': true } }],
  pads: [{ id: 'p', name: 'Stab', src: 'stereo.wav', channel: 'c' }],
}

/** What a page's own script has at hand. */
function helpers() {
  window.loadMix = (mix) => mixer.load(mix, { baseUrl: location.href })
  window.fileOf = async (path, name = path) => new File([await (await fetch(path)).blob()], name)
  window.base64 = (blob) =>
    new Promise((resolve) => {
      const reader = new FileReader()
      reader.onload = () => resolve(reader.result.split('base64,')[1])
      reader.readAsDataURL(blob)
    })
  /** The calls that a listener has had by the time that `action` returns. */
  window.callsOf = (action, pattern = '#') => {
    const calls = []
    const stop = mixer.subscribe(pattern, (...call) => calls.push(call))
    action()
    stop()
    return calls
  }
  // The page is told the message of an error only if one of its own scripts threw it.
  window.failingListener = () => {
    throw new Error('Faulty listener')
  }
  window.thrownBy = (action) => {
    try {
      action()
    } catch (error) {
      return error instanceof Error && error.message
    }
    return false
  }
}

/** Opens a page that has imported the built `createMixer`, and has loaded `mix` into a `mixer`. */
export async function program(page, mix = BAND, files = {}) {
  const html = `<!doctype html><meta charset="utf-8"><script type="module">
    import { createMixer } from './gangway/mixer.js'
    Object.assign(window, { createMixer, mixer: createMixer() })
    ;(${helpers})()</script>`
  await page.goto((await site({ ...SERVED, ...files, '': html })).url)
  if (mix) await page.evaluate((each) => loadMix(each), mix)
  return page
}

export async function renderedBytes(page, options) {
  const text = await page.evaluate((each) => mixer.render(each).then(base64), options)
  return Buffer.from(text, 'base64')
}

export const rendered = async (page, options = {}) =>
  readWav(await renderedBytes(page, { bits: '32f', ...options }))
