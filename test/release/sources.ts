// The audio that the version 1 mixes play. The references hold these very samples, so no formula here may change.
import { signal, wavBytes } from '../support/signals.ts'

const SECONDS = 0.1

const partials = (hertz, seconds) =>
  hertz.reduce((sum, each, index) => sum + Math.sin(2 * Math.PI * each * seconds + index), 0) / hertz.length

const chord = (hertz, length = SECONDS) =>
  signal(Math.round(length * 48000), (frame) => 0.45 * partials(hertz, frame / 48000))

/** Band-limited, with no edge: any good resampler gives the same samples for it. */
const swell = (rate, hertz) =>
  signal(
    Math.round(SECONDS * rate),
    (frame) => 0.6 * Math.sin((Math.PI * frame) / (SECONDS * rate)) ** 2 * partials(hertz, frame / rate),
  )

function hiss(seed, levelAt = (_seconds) => 0.3) {
  let state = seed
  return signal(SECONDS * 48000, (frame) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0
    return (state / 2 ** 31) * levelAt(frame / 48000)
  })
}

/** Loud twice and quiet between, so that dynamics attack, hold and release. */
const bursts = (seconds) => (seconds % 0.06 > 0.005 && seconds % 0.06 < 0.02 ? 0.6 : 0.04)

const LOW = [110, 330, 770]
const HIGH = [520, 1900, 6100]

/** WAV files by path. */
export const SOURCES = {
  'low.wav': wavBytes([chord(LOW)], { bits: 24 }),
  'high.wav': wavBytes([chord(HIGH)], { bits: 16 }),
  'takes/short #1.wav': wavBytes([chord([440, 2500], 0.06)]),
  'stereo.wav': wavBytes([chord([220, 3100]), chord([290, 1300])], { bits: 24 }),
  'quad.wav': wavBytes([200, 300, 500, 700].map((hertz) => chord([hertz]))),
  'long.wav': wavBytes([chord(LOW, 0.5)], { bits: 24 }),
  'hiss.wav': wavBytes([hiss(1)]),
  'bursts.wav': wavBytes([hiss(2, bursts)]),
  'stereo-bursts.wav': wavBytes([hiss(3, bursts), hiss(4, (seconds) => bursts(seconds + 0.01) / 2)]),
  ...Object.fromEntries(
    [22050, 44100, 48000, 88200, 96000].map((rate) => [
      `${rate}.wav`,
      wavBytes([swell(rate, [300, 2100, 5300])], { rate, bits: 24 }),
    ]),
  ),
}

/** A BWF file whose time stamp is so many frames after midnight. */
export function stamped(name, frames) {
  const bext = Buffer.alloc(8 + 602)
  bext.write('bext')
  bext.writeUInt32LE(602, 4)
  bext.writeUInt32LE(frames, 8 + 338)
  const bytes = Buffer.concat([SOURCES[name].subarray(0, 36), bext, SOURCES[name].subarray(36)])
  bytes.writeUInt32LE(bytes.length - 8, 4)
  return bytes
}
