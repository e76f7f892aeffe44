import { expect, test } from 'vitest'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { silencedOwners } from '../../../src/mix/plan/silence.ts'
import { renderOffline } from '../../support/engine-host.ts'
import { mixOf, peakOf, steady } from '../../support/signals.ts'

const names = ['kick', 'snare', 'voice', 'bass']
const wiring = {
  'ch/kick/output': 'bus/drums',
  'ch/snare/output': 'bus/drums',
  'ch/snare/send/verb/gain': 0,
  'ch/voice/send/verb/gain': 0,
}
const buses = [{ id: 'verb' }, { id: 'drums' }]
const gangs = [{ id: 'low', members: ['kick', 'bass'] }]

test.each([
  ['ch/voice/solo', 'ch/kick ch/snare ch/bass bus/drums'],
  ['ch/kick/solo', 'ch/snare ch/voice ch/bass bus/verb'],
  ['bus/drums/solo', 'ch/voice ch/bass'],
  ['bus/verb/solo', 'ch/kick ch/bass bus/drums'],
  ['gang/low/solo', 'ch/snare ch/voice bus/verb'],
  ['bus/drums/mute', 'ch/kick bus/drums'],
])('%s silences %s, and the engine agrees', async (address, expected) => {
  const file = mixOf(names, { buses, gangs, values: { ...wiring, [address]: true } })
  const silenced = silencedOwners(readMix(file), (each) => each === address)
  expect(silenced).toEqual(new Set(expected.split(' ')))
  for (const name of names) {
    const audio = Object.fromEntries(names.map((each) => [each, [steady(128, each === name ? 0.5 : 0)]]))
    const [left] = await renderOffline(file, audio)
    expect(peakOf(left) === 0, name).toBe(silenced.has(`ch/${name}`))
  }
})
