import { PacketFiller } from '../../src/media/feed/packet-filler.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { firstUpdate } from '../../src/mix/plan/plan.ts'
import { planMix } from '../../src/mix/plan/planner.ts'
import { Engine } from '../../worklets/engine/engine.ts'
import { Packet } from '../../worklets/engine/playback/packet.ts'
import { memorySources } from './engine-host.ts'
import { mixOf, RATE, signal } from './signals.ts'

/** Channel `a`, going out through bus `fx`. */
export const throughBus = (settings, rest = {}) =>
  mixOf(['a'], {
    buses: [{ id: 'fx' }],
    values: {
      'ch/a/output': 'bus/fx',
      ...Object.fromEntries(Object.entries(settings).map(([name, value]) => [`bus/fx/${name}`, value])),
    },
    ...rest,
  })

export const click = (frames = 2000, at = 0) => signal(frames, (frame) => (frame === at ? 1 : 0))

export const energyOf = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0)

export const powerDb = (ratio) => 10 * Math.log10(ratio)

export function planOf(file, audio, rate = RATE) {
  const sources = memorySources(audio)
  return planMix(readMix(file), rate, (src) => sources.get(src))
}

/** The engine's own output from the start of a plan, with no tail added and no latency dropped. */
export async function play(plan, audio, frames) {
  const filler = new PacketFiller(memorySources(audio), (_src, error) => {
    throw error
  })
  const requests = []
  const engine = new Engine({
    sampleRate: plan.sampleRate,
    outputs: plan.tracks,
    feed: { aheadSeconds: 0, request: (buffer) => requests.push(new Packet(buffer)) },
  })
  filler.update(firstUpdate(plan))
  engine.command({ update: firstUpdate(plan), values: plan.values, playing: true })
  const planes = engine.outputs.map(() => new Float32Array(frames + 128))
  for (let done = 0; done < frames; done += 128) {
    while (requests.length) engine.deliver(await filler.fill(requests.shift()))
    engine.render()
    for (const [speaker, plane] of planes.entries()) plane.set(engine.outputs[speaker], done)
  }
  return planes.map((plane) => plane.subarray(0, Math.ceil(frames)))
}

export const hear = (file, audio, seconds, rate = RATE) =>
  play(planOf(file, audio, rate), audio, Math.round(seconds * rate))
