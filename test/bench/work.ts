import * as Tone from 'tone'
import { planExport } from '../../src/media/export/export-plan.ts'
import { renderMix } from '../../src/media/export/render-mix.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { noise } from '../support/signals.ts'

export const RATE = 48000
export const SECONDS = 20
export const CHANNELS = 128
export const inFirefox = navigator.userAgent.includes('Firefox')
/** Far enough that two channels' noise does not sum as a comb. */
const APART_FRAMES = 1009
const SETTLE_MS = 300

/** Every channel has audio of its own, so that nothing is read from the cache twice. */
export function createBuffers(sides = 2, sampleRate = RATE) {
  const frames = SECONDS * sampleRate
  const material = noise(frames + 2 * CHANNELS * APART_FRAMES, 1, 0.05)
  return Array.from({ length: CHANNELS }, (_, channel) => {
    const buffer = new AudioBuffer({ length: frames, numberOfChannels: sides, sampleRate })
    // Gangway has planes of its own: once Firefox has played a buffer, reading it back copies it all.
    const planes = Array.from({ length: sides }, (_, side) =>
      material.subarray((2 * channel + side) * APART_FRAMES).slice(0, frames),
    )
    for (const [side, plane] of planes.entries()) buffer.copyToChannel(plane, side)
    return Object.assign(buffer, { planes })
  })
}

/** The whole engine with its feed, as an export runs it. `rest` is the remainder of the mix file. */
export async function renderWithGangway(buffers, rest, settings = {}) {
  const sources = new Map(
    buffers.map((buffer, index) => {
      const { planes } = buffer
      const read = (side, start, into) => into.set(planes[side].subarray(start, start + into.length))
      return [`c${index}`, { channels: planes.length, frames: buffer.length, read }]
    }),
  )
  const channels = [...sources.keys()].map((id) => ({ id, clips: [{ src: id }] }))
  const mix = readMix({ format: 'gangway-mix', version: 1, channels, ...rest })
  const plan = await planExport(mix, buffers[0].sampleRate, sources, settings)
  let output: Float32Array[]
  let done = 0
  for await (const { planes, frames } of renderMix(plan, sources)) {
    output ??= planes.map(() => new Float32Array(plan.frames))
    for (const [speaker, plane] of planes.entries()) output[speaker].set(plane.subarray(0, frames), done)
    done += frames
  }
  return output
}

/** `chain(context, source, index)` returns the channel's last node. */
export async function renderWithNodes(buffers, chain) {
  const context = new OfflineAudioContext(2, SECONDS * RATE, RATE)
  for (const [index, buffer] of buffers.entries()) {
    const source = new AudioBufferSourceNode(context, { buffer })
    chain(context, source, index).connect(context.destination)
    source.start()
  }
  const rendered = await context.startRendering()
  return [0, 1].map((side) => rendered.getChannelData(side))
}

/** The same for Tone.js, whose clock is run without pauses. `chain(context, index)` returns a channel's nodes. */
export async function renderWithTone(buffers, chain) {
  const context = new Tone.OfflineContext(2, SECONDS, RATE)
  for (const [index, url] of buffers.entries())
    new Tone.Player({ context, url }).chain(...chain(context, index), context.destination).start(0)
  const rendered = await context.render(false)
  return [0, 1].map((side) => rendered.getChannelData(side))
}

/** Runs the contestants in turn, three times over. Gives each one's median time and its output. */
export async function race(contestants) {
  const results = Object.fromEntries(Object.keys(contestants).map((name) => [name, { times: [] }]))
  for (let round = 0; round < 3; round++) {
    for (const [name, render] of Object.entries(contestants)) {
      // The browser is still taking the last contestant's graph apart.
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS))
      const start = performance.now()
      results[name].output = await render()
      results[name].times.push(performance.now() - start)
    }
  }
  for (const result of Object.values(results)) result.ms = result.times.sort((a, b) => a - b)[1]
  return results
}

/** The energy of the difference, against that of the first. */
function differenceDb(planes, others) {
  let [signal, difference] = [0, 0]
  for (const [side, plane] of planes.entries()) {
    for (let frame = 0; frame < plane.length; frame++) {
      signal += plane[frame] ** 2
      difference += (plane[frame] - others[side][frame]) ** 2
    }
  }
  return 10 * Math.log10(difference / signal)
}

/** A row for the difference between two contestants' outputs. A larger one than `mostDb` ends the run. */
export function agreement(name, one, other, mostDb) {
  const value = differenceDb(one.output, other.output)
  if (!(value < mostDb)) throw new Error(`The outputs disagree: ${name}, ${value} dB.`)
  return { name: `  ${name}`, value, unit: 'dB' }
}

export const time = (name, { ms }) => ({ name, value: ms, unit: 'ms' })

export const speed = (name, peer, gangway, atLeast) => ({
  name: `  speed against ${name}`,
  value: peer.ms / gangway.ms,
  unit: '×',
  atLeast,
})
