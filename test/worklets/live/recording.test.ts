import { expect, test } from 'vitest'
import { TakeWriter } from '../../../src/media/live/take-writer.ts'
import { openPcmFile } from '../../../src/media/store/pcm-file.ts'
import { removeChannels } from '../../../src/mix/edits/channel-edits.ts'
import { takeClips } from '../../../src/mix/edits/input-edits.ts'
import { StreamChunk } from '../../../worklets/engine/live/stream-chunk.ts'
import { REPORT } from '../../../worklets/engine/protocol.ts'
import { renderOffline } from '../../support/engine-host.ts'
import { openLive } from '../../support/live-session.ts'
import {
  largestError,
  largestStep,
  mixOf,
  noise,
  peakOf,
  RATE,
  readWavBlob,
  signal,
  sine,
} from '../../support/signals.ts'

const LATENCY = 1000
const MIC = { id: 'mic', input: [1] }
const backing = noise(RATE, 1)
const audio = { a: [backing, backing] }
const withMic = (names, rest) => mixOf([], { channels: [...mixOf(names).channels, MIC], ...rest })

/** A take of the device's second channel, into which a cable brings the left output LATENCY frames late. */
async function record(file, { source, room = Infinity } = {}) {
  const { host, session } = openLive(file, audio)
  const disk = await openPcmFile(undefined)
  const append = (bytes) => {
    room -= bytes.length
    if (room < 0) throw new Error('It is full.')
    return disk.append(bytes)
  }
  const writer = new TakeWriter(RATE, [{ channels: 1, file: { ...disk, append } }])
  const sent = []
  const state = { writing: true, goesOn: true }
  const send = (buffer) => sent.push(structuredClone(buffer, { transfer: [buffer] }))
  const receiver = host.engine.live.startTake({ inputs: [1], tailFrames: LATENCY }, send)
  async function write() {
    for (const buffer of sent.splice(0)) {
      state.goesOn &&= await writer.write(new StreamChunk(buffer))
      receiver.deliver(buffer)
    }
  }
  async function run(blocks, command) {
    if (command) host.engine.command(command)
    for (let block = 0; block < blocks; block++) {
      const now = host.left.length
      const cable = signal(128, (frame) =>
        source ? source(now + frame) : (host.left[now + frame - LATENCY] ?? 0),
      )
      host.engine.live.device.receive([new Float32Array(128), cable])
      await host.run(1)
      if (state.writing) await write()
    }
  }
  /** `placed` is the take as an export plays it. */
  async function finish() {
    await write()
    expect(state.goesOn).toBe(false)
    const take = await writer.finish()
    const clips = takeClips('take.wav', take, LATENCY)
    const { planes } = await readWavBlob(take.files[0])
    const mix = mixOf([], { channels: [{ id: 'mic', clips }], values: { 'ch/mic/pan': -100 } })
    return { ...take, clips, samples: planes[0], placed: (await renderOffline(mix, { take: planes }))[0] }
  }
  return { host, session, state, run, finish }
}

test('a take of the output lands on the frames that it came from, through the loop’s end and the mix’s', async () => {
  const { host, run, finish } = await record(withMic(['a'], { loop: { from: 0, to: 0.5 } }))
  await run(5, { seekFrame: 10_001, loop: true })
  await run(400, { playing: true })
  await run(10, { playing: false, stop: 'take' })
  const { clips, placed } = await finish()
  expect(clips).toEqual([
    { src: 'take.wav', at: 10_001 / RATE, from: LATENCY / RATE, length: (400 * 128) / RATE },
  ])
  // The transport fades in over its first 3 ms.
  expect(largestError(placed.subarray(10_145), (frame) => backing[10_145 + frame] ?? 0)).toBe(0)
  await run(10, { playing: true })
  expect(host.report().frame).toBeLessThan(RATE / 2)
})

test('an empty mix rolls for as long as it records, and stops once the take is over', async () => {
  const source = (frame) => (frame % 1000) / 1000
  const { host, run, finish } = await record(withMic([]), { source })
  await run(1)
  await run(2200, { playing: true })
  expect(host.report()).toMatchObject({ playing: 1, dropouts: 0, frame: 2200 * 128 })
  await run(12, { stop: 'take' })
  const { placed } = await finish()
  expect(placed).toHaveLength(2200 * 128)
  expect(largestError(placed, (frame) => source(128 + frame + LATENCY))).toBeLessThan(1e-7)
  expect(host.report().playing).toBe(0)
  expect(peakOf(host.left)).toBe(0)
})

test('while playback waits for the disk the file goes on, and both clips are in step', async () => {
  const { host, run, finish } = await record(withMic(['a']))
  await run(20, { playing: true })
  host.diskIsLate = true
  await run(200)
  host.diskIsLate = false
  await run(100)
  await run(10, { stop: 'take' })
  const { clips, placed, frames } = await finish()
  expect(frames).toBeGreaterThanOrEqual(320 * 128 + LATENCY)
  expect(clips).toHaveLength(2)
  const join = Math.round(clips[1].at * RATE)
  expect(largestError(placed, (frame) => (Math.abs(frame - join) <= 144 ? placed : backing)[frame])).toBe(0)
  expect(placed.length).toBeGreaterThan(join + 10_000)
})

test('a seek ends the take where it was, and playback goes on', async () => {
  const { host, run, finish } = await record(withMic(['a']))
  await run(50, { playing: true })
  await run(12, { seekFrame: 30_000 })
  expect((await finish()).placed).toEqual(backing.subarray(0, 50 * 128))
  expect(host.report().playing).toBe(1)
})

test('a disk that stops writing ends the take after 8 s, with all of that kept', async () => {
  const { state, run, finish } = await record(withMic(['a']))
  state.writing = false
  await run(3100, { playing: true })
  const { failure, placed, frames } = await finish()
  expect(failure).toBe('The disk could not keep up.')
  expect(frames / RATE).toBeCloseTo(8, 1)
  expect(largestError(placed, (frame) => backing[frame] ?? 0)).toBe(0)
})

test('a full disk ends the take, and what fitted is a valid file', async () => {
  const { run, finish } = await record(withMic(['a']), { room: 40_000 })
  await run(150, { playing: true })
  const { failure, samples } = await finish()
  expect([failure, samples.length]).toEqual(['It is full.', 8192])
  expect(largestError(samples, (frame) => backing[frame - LATENCY] ?? 0)).toBe(0)
})

test('an offset that is longer than the latency places the take later, not before its file', () => {
  const take = {
    sampleRate: 1000,
    frames: 600,
    segments: [{ fileFrame: 0, timelineFrame: 2000, frames: 500 }],
  }
  expect(takeClips('t', take, -100)).toEqual([{ src: 't', at: 2.1, from: 0, length: 0.4 }])
})

test('an input is metered but silent until monitored, comes and goes with no click, and undo leaves it off', async () => {
  const { host, set, session } = openLive(withMic([], { values: { 'ch/mic/pan': -100 } }))
  const tone = sine(RATE, 100)
  async function run(blocks) {
    const start = host.left.length
    for (let block = 0; block < blocks; block++) {
      host.engine.live.device.receive([
        new Float32Array(128),
        tone.subarray(host.left.length, host.left.length + 128),
      ])
      await host.run(1)
    }
    return host.left.slice(start)
  }
  expect(peakOf(await run(12))).toBe(0)
  expect([...host.engine.report().subarray(REPORT.inputPeaks, REPORT.inputPeaks + 2)]).toEqual([0, 0.5])
  set({ 'ch/mic/monitor': true })
  await run(4)
  expect(largestError(await run(11), (frame) => tone[16 * 128 + frame])).toBeLessThan(1e-7)
  session.edit(() => removeChannels(session.mix.value, ['mic']), 'api')
  await run(4)
  session.step('undo')
  expect(peakOf(await run(8))).toBe(0)
  expect(largestStep(host.left)).toBeLessThan(0.02)
})
