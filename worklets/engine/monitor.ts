import type { Plan } from '../../src/mix/plan/plan.ts'
import { LAYOUTS } from '../../src/mix/spatial/layouts.ts'
import { BinauralConvolver } from '../dsp/binaural-convolver.ts'
import { PointSource, PointSourcePanner } from '../dsp/point-source-panner.ts'
import type { Controls } from './controls.ts'
import type { Heap } from './heap.ts'
import type { MasterStrip } from './master-strip.ts'
import { Planes } from './planes.ts'
import type { Room } from './room.ts'
import { Routes } from './routes.ts'
import { BLOCK_BYTES, BLOCK_FRAMES } from './timing.ts'

/** −20 dB. */
const DIM_GAIN = 0.1

type Wire = readonly [from: number, to: number, gain: number]

function straight(count: number): Wire[] {
  return Array.from({ length: count }, (_, lane) => [lane, lane, 1])
}

/** Each speaker goes where the stereo panner would put a source in its place. As in BS.775, LFE is left out. */
function downmix({ layout }: Room): Wire[] {
  const panner = new PointSourcePanner(LAYOUTS.stereo)
  const gains = new Float64Array(2)
  return layout.speakers.flatMap(({ azimuthDeg, elevationDeg, lfe }, speaker) => {
    panner.pan(Object.assign(new PointSource(), { azimuthDeg, elevationDeg }), gains, 0)
    return lfe ? [] : [0, 1].map((side): Wire => [speaker, side, gains[side]!])
  })
}

/** Takes the master to the outputs: as it is, folded down to stereo, or through a head. */
export class Monitor {
  readonly #controls: Controls<'monitor'>
  readonly #master: Planes
  readonly #head: { readonly convolver: BinauralConvolver; readonly ears: Planes } | undefined
  readonly #routes: Routes
  readonly #gains: Float64Array

  constructor(heap: Heap, controls: Controls<'monitor'>, master: MasterStrip, outputs: Planes, plan: Plan) {
    this.#controls = controls
    this.#master = master.output
    this.#head = plan.earFilters && {
      convolver: new BinauralConvolver(plan.earFilters),
      ears: new Planes(heap, 2),
    }
    const discrete = plan.monitor === 'speakers' && plan.tracks <= outputs.count
    const wires = this.#head ? straight(2) : discrete ? straight(plan.tracks) : downmix(master.room)
    this.#routes = new Routes(heap, wires.length)
    this.#gains = Float64Array.from(wires, ([, , gain]) => gain)
    for (const [route, [from, to]] of wires.entries()) this.#routes.connect(route, from, outputs.lane(to))
  }

  update(rampFrames: number): void {
    const routes = this.#routes
    const dim = this.#controls.dim.value ? DIM_GAIN : 1
    for (let route = 0; route < routes.count; route++) routes.gains[route] = this.#gains[route]! * dim
    routes.aim()
    if (rampFrames) routes.ramp(rampFrames)
    else routes.settle()
  }

  /** Adds a whole block to the outputs. */
  render(): void {
    const head = this.#head
    head?.convolver.process(this.#master.views, head.ears.views[0]!, head.ears.views[1]!)
    this.#routes.mix((head?.ears ?? this.#master).address, BLOCK_BYTES, 0, BLOCK_FRAMES)
  }

  dispose(): void {
    this.#routes.dispose()
    this.#head?.ears.dispose()
  }
}
