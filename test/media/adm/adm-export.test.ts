import { expect, test } from 'vitest'
import { writeExport } from '../../../src/media/export/write-export.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { memorySources } from '../../support/engine-host.ts'
import { gainOf, mixOf, noise, peakOf, RATE, readWav, steady } from '../../support/signals.ts'
import { readAdm, renderAdm } from './adm-reader.ts'

const FRAMES = 2 * RATE + 1
const WINDOW_FRAMES = RATE / 100

const lane = (text) => text.split(' ').map((point) => point.split(':').map(Number))

const SCENE = {
  values: {
    'ch/bed/pan': -30,
    'ch/rumble/output': 'lfe',
    'ch/still/azimuth': 100,
    'ch/still/elevation': -20,
    'ch/still/distance': 2.5,
    'ch/still/lfe': -6,
    'ch/wide/elevation': 15,
    'ch/late/azimuth': -135,
    'master/gain': -2,
    ...Object.fromEntries(['still', 'orbit', 'jumper', 'wide'].map((id) => [`ch/${id}/spatial`, true])),
  },
  automation: {
    'ch/orbit/azimuth': lane('0:0 0.5:90 1:180 1.5:-90 2:0'),
    'ch/orbit/elevation': lane('0.5:0 1.5:80 2:-40'),
    'ch/orbit/distance': lane('0:1 2:3'),
    'ch/jumper/azimuth': lane('0.3:30 0.3:-110 0.7:-110 1.1:-60 1.1:140 1.6:90'),
    'ch/wide/azimuth': lane('0:150 2:-150'),
    'ch/wide/width': lane('0.4:20 1.4:180'),
    'ch/late/spatial': [
      [0, false],
      [1, true],
    ],
  },
}

async function exported(file, audio, settings) {
  const pieces = []
  const job = { mix: readMix(file), sampleRate: RATE, settings }
  await writeExport(job, memorySources(audio), async (bytes) => pieces.push(bytes))
  return Buffer.concat(pieces)
}

const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length)

/** The most in dB that the difference between the two renders could change a speaker's level in any window. */
async function worstDb(file, audio, windowFrames, floor) {
  const adm = readAdm(await exported(file, audio, { adm: true }))
  const { planes } = readWav(await exported(file, audio, {}))
  expect(Math.max(...planes.map(rms))).toBeGreaterThan(0.01)
  const errors = renderAdm(adm, file.layout).flatMap((feed, speaker) => {
    const difference = feed.map((sample, frame) => sample - planes[speaker][frame])
    return Array.from({ length: Math.floor(FRAMES / windowFrames) }, (_, index) => {
      const span = [index * windowFrames, (index + 1) * windowFrames]
      return rms(difference.subarray(...span)) / Math.max(floor, rms(planes[speaker].subarray(...span)))
    })
  })
  return -20 * Math.log10(1 - peakOf(errors))
}

test.each(['stereo', '5.1', '7.1.4', '22.2'])(
  'a renderer gives the feeds of the plain %s export within 0.1 dB, overall and in each 10 ms',
  async (layout) => {
    const lanes = { bed: 2, rumble: 1, still: 1, wide: 2, orbit: 1, jumper: 1, late: 1 }
    let seed = 0
    const audio = Object.fromEntries(
      Object.entries(lanes).map(([id, length]) => [
        id,
        Array.from({ length }, () => noise(FRAMES, ++seed, 0.1)),
      ]),
    )
    const file = mixOf(Object.keys(audio), { layout, ...SCENE })
    expect(await worstDb(file, audio, FRAMES, gainOf(-120))).toBeLessThan(0.1)
    // The engine glides across the panner's corners, so a speaker that has barely begun to sound is judged at
    // 20 dB below a source.
    expect(await worstDb(file, audio, WINDOW_FRAMES, 0.1 * rms(audio.orbit[0]))).toBeLessThan(0.1)
  },
)

test('a jump in the middle of a move falls on the same sample as in the plain export', async () => {
  const automation = { 'ch/a/azimuth': lane('0:5 1:25 1:-100 2:-80') }
  const file = mixOf(['a'], { layout: '5.1', values: { 'ch/a/spatial': true }, automation })
  expect(await worstDb(file, { a: [steady(FRAMES, 0.5)] }, 2, 1e-4)).toBeLessThan(0.1)
})

test('a mix with nothing spatial is a bed alone, with the samples of the plain export', async () => {
  const [file, audio] = [mixOf(['a'], { layout: '7.1' }), { a: [noise(999, 1)] }]
  const { planes, tracks } = readAdm(await exported(file, audio, { adm: true, bits: 16 }))
  expect(tracks.map(({ name }) => name)).toEqual(Array(8).fill('Bed 7.1'))
  expect(planes).toEqual(readWav(await exported(file, audio, { bits: 16 })).planes)
})
