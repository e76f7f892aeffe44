import type { MasterPlan } from '../../../src/mix/plan/plan.ts'
import { LAYOUTS } from '../../../src/mix/spatial/layouts.ts'
import { BinauralConvolver } from '../../dsp/binaural-convolver.ts'
import { PointSource, PointSourcePanner } from '../../dsp/point-source-panner.ts'
import type { Controls } from '../controls/controls.ts'
import { Planes } from '../memory/planes.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { Routes } from '../routing/routes.ts'
import type { SpeakerLayout } from '../spatial/speaker-layout.ts'
import { BLOCK_BYTES, BLOCK_FRAMES } from '../timing.ts'
import type { MasterStrip } from './master-strip.ts'

/** −20 dB. */
const DIM_GAIN = 0.1

type Connection = readonly [from: number, to: number, gain: number]

function oneToOne(count: number): Connection[] {
  return Array.from({ length: count }, (_, plane) => [plane, plane, 1])
}

/**
 * A stereo downmix. Each speaker is panned as a source at its position would be. As in ITU-R BS.775, LFE is dropped.
 */
function downmix({ layout }: SpeakerLayout): Connection[] {
  const panner = new PointSourcePanner(LAYOUTS.stereo)
  const gains = new Float64Array(2)
  return layout.speakers.flatMap(({ azimuthDeg, elevationDeg, lfe }, speaker) => {
    panner.pan(Object.assign(new PointSource(), { azimuthDeg, elevationDeg }), gains, 0)
    return lfe ? [] : [0, 1].map((side): Connection => [speaker, side, gains[side]!])
  })
}

/** Sends the master to the outputs: unchanged, downmixed to stereo, or rendered binaurally. */
export class Monitor {
  readonly #controls: Controls<'monitor'>
  readonly #master: Planes
  readonly #binaural: { readonly convolver: BinauralConvolver; readonly ears: Planes } | undefined
  readonly #routes: Routes
  readonly #gains: Float64Array

  constructor(
    heap: WasmHeap,
    controls: Controls<'monitor'>,
    master: MasterStrip,
    outputs: Planes,
    plan: MasterPlan,
  ) {
    this.#controls = controls
    this.#master = master.output
    this.#binaural = plan.earFilters && {
      convolver: new BinauralConvolver(plan.earFilters),
      ears: new Planes(heap, 2),
    }
    const discrete = plan.monitor === 'speakers' && plan.tracks <= outputs.count
    const connections = this.#binaural
      ? oneToOne(2)
      : discrete
        ? oneToOne(plan.tracks)
        : downmix(master.speakerLayout)
    this.#routes = new Routes(heap, connections.length)
    this.#gains = Float64Array.from(connections, ([, , gain]) => gain)
    for (const [route, [from, to]] of connections.entries())
      this.#routes.connect(route, from, outputs.planeAddress(to))
  }

  update(rampFrames: number): void {
    const routes = this.#routes
    const dim = this.#controls.dim.value ? DIM_GAIN : 1
    for (let route = 0; route < routes.count; route++) routes.gains[route] = this.#gains[route]! * dim
    routes.setTargets()
    if (rampFrames) routes.rampToTargets(rampFrames)
    else routes.jumpToTargets()
  }

  /** Adds a whole block to the outputs. */
  render(): void {
    const binaural = this.#binaural
    binaural?.convolver.process(this.#master.views, binaural.ears.views[0]!, binaural.ears.views[1]!)
    this.#routes.mix((binaural?.ears ?? this.#master).address, BLOCK_BYTES, 0, BLOCK_FRAMES)
  }

  dispose(): void {
    this.#routes.dispose()
    this.#binaural?.ears.dispose()
  }
}
