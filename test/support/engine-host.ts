import { renderMix } from '../../src/media/export/render-mix.ts'
import { PacketFiller } from '../../src/media/feed/packet-filler.ts'
import { diffMixes } from '../../src/mix/diff.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { EMPTY_MIX } from '../../src/mix/mix.ts'
import { findParameter } from '../../src/mix/parameters/address.ts'
import { storedValue } from '../../src/mix/parameters/values.ts'
import { Planner, planMix } from '../../src/mix/plan/planner.ts'
import { Engine } from '../../worklets/engine/engine.ts'
import { Packet } from '../../worklets/engine/playback/packet.ts'
import { REPORT } from '../../worklets/engine/protocol.ts'
import { RATE } from './signals.ts'

/** `audio` maps each NAME of a NAME.wav to its planes. */
export function memorySources(audio) {
  const source = (planes) => ({
    channels: planes.length,
    frames: planes[0].length,
    read: async (channel, start, into) => into.set(planes[channel].subarray(start, start + into.length)),
  })
  return new Map(Object.entries(audio).map(([name, planes]) => [`${name}.wav`, source(planes)]))
}

export async function renderOffline(file, audio, rate = RATE) {
  const sources = memorySources(audio)
  const plan = planMix(readMix(file), rate, (src) => sources.get(src))
  let output: Float32Array[]
  let done = 0
  for await (const { planes, frames } of renderMix(plan, sources)) {
    output ??= planes.map(() => new Float32Array(plan.frames))
    for (const [speaker, plane] of planes.entries()) output[speaker].set(plane.subarray(0, frames), done)
    done += frames
  }
  return output
}

/** The real engine and feed, stepped by hand, with a disk that can be held up. */
export class TestEngineHost {
  diskIsLate = false
  left = []
  right = []
  requests = []
  mix = EMPTY_MIX
  planner = new Planner((src) => this.sources.get(src))

  constructor(file, audio, outputs = 2) {
    this.sources = memorySources(audio)
    this.engine = new Engine({
      sampleRate: RATE,
      outputs,
      feed: { aheadSeconds: 0.25, request: (buffer) => this.requests.push(new Packet(buffer)) },
    })
    this.filler = new PacketFiller(this.sources, (_src, error) => {
      throw error
    })
    if (file) this.configure(readMix(file))
  }

  /** Sends the engine what differs from the last mix. */
  configure(mix) {
    const diff = diffMixes(this.mix, mix)
    const changed = [...diff.values, ...diff.automation].filter((address) => findParameter(mix, address))
    this.mix = mix
    this.send({
      update: this.planner.update(mix, diff, RATE),
      values: new Map(changed.map((address) => [address, storedValue(mix, address)])),
    })
  }

  send(command) {
    if (command.update) this.filler.update(command.update)
    this.engine.command(command)
  }

  set(values) {
    const overrides = new Map(Object.keys(values).map((address) => [address, true]))
    this.engine.command({ values: new Map(Object.entries(values)), overrides })
  }

  /** Returns the left side of what these blocks gave. */
  async run(blocks, command) {
    if (command) this.engine.command(command)
    const start = this.left.length
    for (let block = 0; block < blocks; block++) {
      while (this.requests.length && !this.diskIsLate)
        this.engine.deliver(await this.filler.fill(this.requests.shift()))
      this.engine.render()
      this.left.push(...this.engine.outputs[0])
      this.right.push(...this.engine.outputs[1])
    }
    return this.left.slice(start)
  }

  report() {
    const report = this.engine.report()
    const fields = Object.fromEntries(Object.entries(REPORT).map(([name, index]) => [name, report[index]]))
    return { ...fields, peaks: [...report.subarray(REPORT.peaks)] }
  }
}
