import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { fakeMidi } from '../support/fake-midi.js'
import { gainOf, mixOf, peakOf, RATE, steady } from '../support/signals.ts'
import { violations } from './axe.ts'
import {
  button,
  downloaded,
  exportWav,
  savedMix,
  scratch,
  serving,
  slider,
  useApp,
  valueAt,
  withMixer,
} from './page.ts'

const open = useApp()
const play = (page, ...messages) => page.evaluate((all) => window.midi.play('Box', ...all), messages)
const cc = (number, ...values) => values.map((value) => [0xb0, number, value])
const mute = { address: 'ch/a/mute', port: 'Box', type: 'note', channel: 1, number: 36 }

async function reload(page, url = page.url()) {
  page.once('dialog', (dialog) => dialog.accept())
  await page.goto(url)
  await withMixer(page, (mixer) => mixer.ready)
}

async function openWithPorts(ports, rest = {}) {
  const { paths } = scratch({ 'mix.json': mixOf(['a'], rest), 'a.wav': [steady(RATE / 4, 0.5)] })
  const page = await open({ args: [paths[0]] })
  await page.addInitScript(`{
    window.midi = (${fakeMidi})(${JSON.stringify(ports)})
    navigator.requestMIDIAccess = midi.requestMIDIAccess
    navigator.permissions.query = midi.permissions.query
  }`)
  await reload(page)
  return { page, mixPath: paths[0] }
}

test('learnt controls are saved, work on reopening, and a muted channel stays silent under a MIDI fader', async () => {
  const { page, mixPath } = await openWithPorts({})
  const bar = page.getByRole('region', { name: 'MIDI learn' })
  await button(page, 'MIDI').click()
  await button(page, 'Learn').click()
  await bar.getByText('Touch a control').waitFor()
  await slider(page, 'a level').click()
  await bar.getByText('Now move').waitFor()
  expect(await violations(page)).toEqual([])
  await play(page, ...cc(7, 10, 11, 12))
  await bar.getByText('a level is mapped').waitFor()
  await bar.getByLabel('Strip').selectOption('a')
  await bar.getByLabel('Parameter').selectOption('Mute')
  await play(page, [0x90, 36, 127], [0x80, 36, 0])
  await bar.getByText('a mute is mapped').waitFor()
  await button(page, 'a EQ and dynamics').click()
  await slider(page, 'a trim').focus()
  await play(page, ...cc(16, 65, 65, 65))
  await bar.getByText('a trim is mapped').waitFor()

  await button(page, 'Mappings').click()
  const row = (name) => page.getByRole('dialog').getByRole('group', { name })
  await row('a trim').getByLabel('Kind of control').selectOption('Encoder, sign bit')
  await play(page, ...cc(16, 65))
  expect(await valueAt(page, 'ch/a/trim')).toBeCloseTo(-0.48)
  await play(page, ...cc(16, 1))
  expect(await violations(page)).toEqual([])
  await button(page, 'Remove a trim').click()
  await row('a mute').getByLabel('Feedback').check()
  await button(page, 'Close').click()
  writeFileSync(mixPath, (await downloaded(page, () => page.keyboard.press('Control+s'))).bytes)

  await reload(page, await serving(mixPath))
  await expect.poll(() => page.evaluate(() => window.midi.sent)).toEqual([[0x90, 36, 0]])
  expect((await savedMix(page)).midi).toMatchObject([{ address: 'ch/a/level' }, mute])
  const exportedPeak = async () => {
    const { planes } = await exportWav(page, '32-bit float')
    await button(page, 'Close').click()
    return peakOf(planes[0])
  }
  await play(page, [0x90, 36, 127], [0x80, 36, 0], ...cc(7, 95, 70, 50))
  expect(await exportedPeak()).toBe(0)
  await play(page, [0x90, 36, 127], [0x80, 36, 0])
  const levelDb = 156 * (50 / 127) ** (1 / 3.594) - 144
  expect(await exportedPeak()).toBeCloseTo(0.5 * Math.SQRT1_2 * gainOf(levelDb), 4)
})

test('a Mackie port is remembered, plays the mix, and meters it', async () => {
  const { page } = await openWithPorts({})
  await button(page, 'MIDI').click()
  await page.getByLabel('Mackie Control port').selectOption('Box')
  await reload(page)
  const sent = () => page.evaluate(() => window.midi.sent)
  await expect.poll(async () => (await sent()).some(([status]) => status === 0xf0)).toBe(true)
  await page.getByRole('heading', { name: 'Gangway' }).click()
  await play(page, [0x90, 0x56, 127], [0x90, 0x5e, 127])
  // 0.5 at the centre is −9 dB a side, which lights the step for −10.
  await expect.poll(sent).toContainEqual([0xd0, 7])
})

test('opening a mix never prompts for MIDI, and a refusal is explained', async () => {
  const { page } = await openWithPorts(
    { granted: false, allow: false },
    { midi: [mute, { ...mute, type: 'x' }] },
  )
  await page.getByText('Controllers do nothing until').waitFor()
  await page.getByRole('alert').getByText('MIDI mapping 2').waitFor()
  expect(await page.evaluate(() => window.midi.prompts)).toBe(0)
  await button(page, 'MIDI').click()
  await page.getByText('The browser refused MIDI').waitFor()
  expect(await violations(page)).toEqual([])
})
