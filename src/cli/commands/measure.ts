import { LoudnessMeter } from '../../../worklets/dsp/loudness-meter.ts'
import type { AudioStream } from '../../media/stream/audio-stream.ts'
import { type Placement, placementsOf } from '../../mix/spatial/channel-mask.ts'
import { LAYOUTS, loudnessWeights } from '../../mix/spatial/layouts.ts'
import { readArguments, SWITCH, UsageError } from '../arguments.ts'
import { streamAudio } from '../files/open-audio.ts'
import { rethrowWithPath, warn } from '../messages.ts'

/** What `--json` prints. JSON has no −Infinity, so a figure that does not exist is null. */
interface Measurements {
  readonly sampleRate: number
  readonly channels: number
  readonly frames: number
  readonly peak: readonly number[]
  readonly rms: readonly number[]
  readonly integrated: number | null
  readonly range: number | null
  readonly truePeak: number | null
}

interface Weighting {
  readonly speakers: readonly Placement[]
  /** How the speaker positions were determined. It is printed under the table. */
  readonly basis: string
}

const UNPLACED: Placement = { label: '', azimuthDeg: 0, elevationDeg: 0, lfe: false }

function weightingOf({ channelMask, channels }: AudioStream): Weighting {
  const placed = placementsOf(channelMask, channels)
  const speakers = placed.map((placement) => placement ?? UNPLACED)
  if (placed.some(Boolean)) return { speakers, basis: "from the file's channel mask" }
  const layout = [LAYOUTS['5.1'], LAYOUTS['22.2']].find((each) => each.speakers.length === channels)
  if (layout)
    return { speakers: layout.speakers, basis: `${layout.name} assumed, as there is no channel mask` }
  return { speakers, basis: 'all 1 assumed, as there is no channel mask' }
}

async function measureStream(
  { sampleRate, channels, blocks }: AudioStream,
  weighting: Weighting,
): Promise<Measurements> {
  const meter = new LoudnessMeter(sampleRate, loudnessWeights(weighting))
  const peak = new Array<number>(channels).fill(0)
  const energies = new Array<number>(channels).fill(0)
  let frames = 0
  for await (const { planes } of blocks) {
    meter.process(planes, planes[0]!.length)
    frames += planes[0]!.length
    for (const [channel, plane] of planes.entries()) {
      const levels = levelsOf(plane)
      peak[channel] = Math.max(peak[channel]!, levels.peak)
      energies[channel]! += levels.energy
    }
  }
  meter.finish()
  const read = new Float64Array(5)
  meter.read(read, 0)
  const [, , integrated = null, range = null, truePeak = null] = Array.from(read, (figure) =>
    Number.isFinite(figure) ? figure : null,
  )
  const rms = energies.map((energy) => Math.sqrt(energy / Math.max(1, frames)))
  return {
    sampleRate,
    channels,
    frames,
    peak,
    rms,
    integrated,
    range: integrated === null ? null : range,
    truePeak,
  }
}

function levelsOf(plane: Float32Array): { peak: number; energy: number } {
  let peak = 0
  let energy = 0
  for (let frame = 0; frame < plane.length; frame++) {
    const size = Math.abs(plane[frame]!)
    if (size > peak) peak = size
    energy += size * size
  }
  return { peak, energy }
}

/** One decimal, with no sign on a zero. */
function tenths(value: number): string {
  return value.toFixed(1).replace(/^-(?=0\.0)/, '')
}

function tableOf(measurements: Measurements, weighting: Weighting): string {
  const { sampleRate, channels, frames, peak, rms } = measurements
  const figure = (name: string, value: number | null, unit: string): string =>
    name.padEnd(12) + (value === null ? 'none'.padStart(6) : `${tenths(value).padStart(6)} ${unit}`)
  const row = (name: string, ...cells: string[]): string =>
    name.padEnd(9) + cells.map((cell) => cell.padStart(11)).join('')
  const level = (linear: number): string => (linear ? tenths(20 * Math.log10(linear)) : 'silent')
  return [
    `${(frames / sampleRate).toFixed(1)} s, ${channels} channel${channels === 1 ? '' : 's'} at ${sampleRate} Hz`,
    '',
    figure('Integrated', measurements.integrated, 'LUFS'),
    figure('Range', measurements.range, 'LU'),
    figure('True peak', measurements.truePeak, 'dBTP'),
    '',
    row('Channel', 'Peak dBFS', 'RMS dBFS', 'Weight'),
    ...loudnessWeights(weighting).map((weight, channel) => {
      const name = `${String(channel + 1).padStart(2)} ${weighting.speakers[channel]!.label}`
      return row(name, level(peak[channel]!), level(rms[channel]!), weight.toFixed(2))
    }),
    '',
    `Weights: ${weighting.basis}.`,
  ].join('\n')
}

/** `gangway measure`: prints a file's loudness, true peak, and each channel's peak and RMS. */
export async function measure(args: readonly string[]): Promise<void> {
  const { flags, paths } = readArguments(args, { json: SWITCH })
  const [path] = paths
  if (path === undefined || paths.length > 1) throw new UsageError('Name one audio file to measure.')
  async function report(stream: AudioStream): Promise<string> {
    const weighting = weightingOf(stream)
    const measurements = await measureStream(stream, weighting)
    for (const warning of stream.notes.warnings ?? []) warn(path!, warning)
    return flags.json ? JSON.stringify(measurements) : tableOf(measurements, weighting)
  }
  console.log(await streamAudio(path, report, { mainTrackOnly: true }).catch(rethrowWithPath(path)))
}
