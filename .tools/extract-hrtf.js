// Makes src/media/hrtf/kemar.json from Bill Gardner and Keith Martin's KEMAR measurements (MIT Media Lab, 1994).
// With Debian's libmysofa1 and libmysofa-utils:
//
//   node .tools/extract-hrtf.js /usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa
//
// Each response keeps its measured magnitude, under one equalisation for all, and becomes minimum-phase. The far
// ear is then delayed to the measured interaural delay. So every speaker reaches the nearer ear at the same time,
// and a source between two speakers is not combed there.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { runnerImport } from 'vite'

const RATE = 44100
const POINTS = 2048
/** 256 at 48 kHz. */
const TAPS = 235
const FADE_TAPS = 64
/** Room for the ringing that comes before a response when it is resampled. */
const LEAD_TAPS = 3
const FULL_SCALE = 32768
/** Between a source on the centre speaker and one between left and right being as loud as in stereo. */
const GAIN_DB = -4
const LFE_GAIN_DB = -6
/** The measuring loudspeaker gave little below here, where a head is no obstacle anyway. */
const BASS_HZ = [100, 300]
/** Nor above here. */
const TOP_HZ = [19000, 22050]
const TOP_DB = -60
const SMOOTHING_OCTAVES = 1 / 3
const DELAY_BELOW_HZ = 1500

const bins = (at) => Array.from({ length: POINTS }, (_, bin) => at(bin))
const hertzOf = (bin) => ((bin > POINTS / 2 ? bin - POINTS : bin) * RATE) / POINTS
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c]
const polar = (size, angle) => [size * Math.cos(angle), size * Math.sin(angle)]
const powerOf = ([re, im]) => re * re + im * im
const dbOf = (power) => 10 * Math.log10(power)

/** From 0 to 1, by half a cosine. */
function rise(value, [from, to]) {
  return (1 - Math.cos(Math.PI * Math.min(1, Math.max(0, (value - from) / (to - from))))) / 2
}

function fft(values, sign = -1) {
  const half = values.length / 2
  if (half < 1) return values
  const part = (parity) => values.filter((_, index) => index % 2 === parity)
  const [even, odd] = [fft(part(0), sign), fft(part(1), sign)]
  return values.map((_, bin) => {
    const [re, im] = times(odd[bin % half], polar(1, (sign * Math.PI * bin) / half))
    return [even[bin % half][0] + re, even[bin % half][1] + im]
  })
}

const spectrumOf = (samples) => fft(bins((tap) => [samples[tap] ?? 0, 0]))
const samplesOf = (spectrum) => fft(spectrum, 1).map(([re]) => re / POINTS)

/** By folding the real cepstrum. */
function minimumPhase(levelsDb) {
  const cepstrum = samplesOf(levelsDb.map((db) => [(db * Math.LN10) / 20, 0]))
  const folded = cepstrum.map((value, tap) => value * (tap ? 1 + Math.sign(POINTS / 2 - tap) : 1))
  return spectrumOf(folded).map(([re, im]) => polar(Math.exp(re), im))
}

/** How many taps the far ear lags, by the peak of the cross-correlation at low frequencies. */
function lagOf(near, far) {
  const cross = near
    .slice(0, (DELAY_BELOW_HZ / RATE) * POINTS + 1)
    .map(([re, im], bin) => times([re, -im], far[bin]))
  const lags = Array.from({ length: 1800 }, (_, step) => (step - 900) / 20)
  const scores = lags.map((lag) =>
    mean(cross.map((value, bin) => times(value, polar(1, (2 * Math.PI * bin * lag) / POINTS))[0])),
  )
  return lags[scores.indexOf(Math.max(...scores))]
}

function readSofa(path) {
  const { Variables } = JSON.parse(execFileSync('mysofa2json', [path], { maxBuffer: 2 ** 28 }))
  const [count, , taps] = Variables['Data.IR'].Dimensions
  if (Variables['Data.SamplingRate'].Values[0] !== RATE) throw new Error(`${path} is not at ${RATE} Hz.`)
  return Array.from({ length: count }, (_, index) => {
    const [azimuthDeg, elevationDeg] = Variables.SourcePosition.Values.slice(3 * index, 3 * index + 2)
    const ear = (side) =>
      Variables['Data.IR'].Values.slice((2 * index + side) * taps, (2 * index + side + 1) * taps)
    return { azimuthDeg, elevationDeg, ear }
  })
}

/** Where a speaker lies midway between two measurements, it takes their mean. */
function measure(measurements, { name, azimuthDeg, elevationDeg }) {
  const ring = measurements.filter((each) => each.elevationDeg === elevationDeg)
  const apartDeg = (each) => Math.abs(each.azimuthDeg - azimuthDeg)
  const leastDeg = Math.min(...ring.map(apartDeg))
  const pairs = ring
    .filter((each) => apartDeg(each) === leastDeg)
    .map(({ ear }) => [spectrumOf(ear(0)), spectrumOf(ear(1))])
  return {
    name,
    powers: [0, 1].map((side) => bins((bin) => mean(pairs.map((pair) => powerOf(pair[side][bin]))))),
    lag: mean(pairs.map((pair) => lagOf(...pair))),
  }
}

/** What the directions have in common: the loudspeaker, the ear canal and the microphone. */
function commonLevelsDb(directions) {
  const all = directions.flatMap(({ powers }) => powers)
  const power = bins((bin) => mean(all.map((powers) => powers[bin])))
  const reach = 2 ** (SMOOTHING_OCTAVES / 2)
  return bins((bin) => {
    const centre = Math.min(bin, POINTS - bin)
    return dbOf(mean(power.slice(Math.floor(centre / reach), Math.min(POINTS / 2, centre * reach) + 1)))
  })
}

const topDb = (bin) => TOP_DB * rise(Math.abs(hertzOf(bin)), TOP_HZ) ** 2

/**
 * What is left of the common response, in place of a flat line. The bell fills the dip that crosstalk puts in a
 * source between left and right. The shelf tames the pinna's peak at the side. Without the two, treble would make
 * the broadband level difference at 90° more than 3 dB greater than the measured one.
 */
function voicingDb(hertz) {
  const bell = 1 - rise(Math.abs(Math.log2(hertz / 1800)), [0, Math.log2(3)])
  return 3 * bell - 3 * rise(hertz, [4000, 12000])
}

function equalise(powers, commonDb) {
  const levelsDb = bins((bin) => {
    const hertz = Math.abs(hertzOf(bin))
    const ownDb = rise(hertz, BASS_HZ) * (dbOf(powers[bin]) - commonDb[bin])
    return GAIN_DB + ownDb + voicingDb(hertz) + topDb(bin)
  })
  return minimumPhase(levelsDb)
}

function tapsOf(spectrum, delayTaps) {
  const delayed = spectrum.map((value, bin) =>
    times(value, polar(1, (-2 * Math.PI * hertzOf(bin) * (LEAD_TAPS + delayTaps)) / RATE)),
  )
  return samplesOf(delayed)
    .slice(0, TAPS)
    .map((sample, tap) => Math.round(FULL_SCALE * sample * (1 - rise(tap, [TAPS - FADE_TAPS, TAPS]))))
}

if (!process.argv[2]) throw new Error('Give the path of MIT_KEMAR_normal_pinna.sofa.')
const measurements = readSofa(process.argv[2])
const { LAYOUTS } = (
  await runnerImport(fileURLToPath(new URL('../src/mix/spatial/layouts.ts', import.meta.url)))
).module
// The set is symmetric, so the left half is enough. 22.2 has every speaker of 7.1.4.
const speakers = LAYOUTS['22.2'].speakers.filter(({ lfe, azimuthDeg }) => !lfe && azimuthDeg >= 0)
const directions = speakers.map((speaker) => measure(measurements, speaker))
const commonDb = commonLevelsDb(directions)
const responses = directions.map(({ name, powers, lag }) => {
  const [near, far] = powers.map((each) => equalise(each, commonDb))
  return [name, [tapsOf(near, 0), tapsOf(far, lag - lagOf(near, far))]]
})
const lfe = tapsOf(minimumPhase(bins((bin) => LFE_GAIN_DB + topDb(bin))), 0)
const pack = (taps) => taps.join(' ')
const data = {
  credit: 'Derived from HRTF measurements of a KEMAR by Bill Gardner and Keith Martin, MIT Media Lab, 1994.',
  sampleRate: RATE,
  fullScale: FULL_SCALE,
  lfe: pack(lfe),
  speakers: Object.fromEntries(
    responses.map(([name, [near, far]]) => [name, { near: pack(near), far: pack(far) }]),
  ),
}
writeFileSync(new URL('../src/media/hrtf/kemar.json', import.meta.url), `${JSON.stringify(data, null, 2)}\n`)
