import { MAX_SPEAKERS } from '../../../src/mix/spatial/layouts.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import { BLOCK_FRAMES } from '../timing.ts'

export const LINES = 16
export const MAX_LINE_SECONDS = 0.14

const SIDE_LINES = LINES / 2
const SHORTEST_RATIO = 0.35
/** Each diffuser stage spreads an echo over this long. */
const STAGE_SECONDS = [0.003, 0.007, 0.015]
/**
 * The spread of the output taps. It is about one delay line long, so the first pass runs into the second with no gap.
 */
const TAP_SPREAD_SECONDS = 0.04
/** Enough delay modulation to blur the network's modes, while it bends the pitch by only a cent or two. */
const MODULATION_DEPTH_SECONDS = 0.0002
const SLOWEST_MODULATION_HZ = 0.3
const FASTEST_MODULATION_HZ = 1.1
const RESIZE_SECONDS = 0.05
const SEED = 1

// Offsets in the tank, in 32-bit words, as kernels/reverb.as.ts reads them.
export const TARGET_LENGTH = 0
const DEPTH = 1
const LINE_MASK = 2
const DIFFUSER_MASK = 3
const FADE_STEP = 4
const RATIOS = 16
const RATES = 32
const STAGES = 48
const TAPS = 144
const STATE = 1024
const DIFFUSERS = 1088
const GUARD_FRAMES = 16

/** Random numbers from 0 to 1 that are the same on every machine: a linear congruential generator with a fixed seed. */
function seededRandom(): () => number {
  let state = SEED
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}

/** One random number from each of `count` equal parts of 0..1, shuffled: irregular, but with no clumps or gaps. */
function stratifiedSamples(count: number, random: () => number): number[] {
  return Array.from(
    { length: count },
    (_, part) => [random(), (part + 0.1 + 0.8 * random()) / count] as const,
  )
    .sort(([a], [b]) => a - b)
    .map(([, position]) => position)
}

const ringFrames = (frames: number): number => 1 << Math.ceil(Math.log2(frames))

/** The memory of the reverb's feedback delay network, with its fixed line lengths, modulation rates and taps. */
export class ReverbTank {
  readonly address: number
  /** Each delay line's length as a fraction of the reverb's size. */
  readonly ratios = new Float64Array(LINES)
  /** The longest that a signal can stay inside the tank before it comes out. */
  readonly longestDelayFrames: number
  readonly #heap: WasmHeap
  readonly #words: number

  constructor(heap: WasmHeap, sampleRate: number) {
    const lineFrames = ringFrames((MAX_LINE_SECONDS + MODULATION_DEPTH_SECONDS) * sampleRate + BLOCK_FRAMES)
    const diffuserFrames = ringFrames(Math.max(...STAGE_SECONDS) * sampleRate + 1)
    this.#heap = heap
    this.#words = DIFFUSERS + LINES * (STAGE_SECONDS.length * diffuserFrames + lineFrames + GUARD_FRAMES)
    this.address = heap.allocate(this.#words * 4)
    this.longestDelayFrames = lineFrames + STAGE_SECONDS.length * diffuserFrames

    const f32 = heap.f32.subarray(this.address >> 2)
    const i32 = heap.i32.subarray(this.address >> 2)
    const random = seededRandom()
    const perSide = (): number[] => [
      ...stratifiedSamples(SIDE_LINES, random),
      ...stratifiedSamples(SIDE_LINES, random),
    ]
    const writeTaps = (word: number, seconds: number): void => {
      for (const [line, position] of perSide().entries()) {
        i32[word + line] = Math.round(position * seconds * sampleRate)
        f32[word + LINES + line] = random() < 0.5 ? -1 : 1
      }
    }
    f32[DEPTH] = MODULATION_DEPTH_SECONDS * sampleRate
    f32[FADE_STEP] = 1 / (RESIZE_SECONDS * sampleRate)
    i32[LINE_MASK] = lineFrames - 1
    i32[DIFFUSER_MASK] = diffuserFrames - 1
    this.ratios.set(perSide().map((position) => SHORTEST_RATIO ** position))
    f32.set(this.ratios, RATIOS)
    for (const [line, position] of stratifiedSamples(LINES, random).entries()) {
      const hertz = SLOWEST_MODULATION_HZ + position * (FASTEST_MODULATION_HZ - SLOWEST_MODULATION_HZ)
      i32[RATES + line] = Math.round((hertz / sampleRate) * 2 ** 32) * (line & 1 ? -1 : 1)
    }
    for (const [stage, seconds] of STAGE_SECONDS.entries()) writeTaps(STAGES + 2 * LINES * stage, seconds)
    for (let speaker = 0; speaker < MAX_SPEAKERS; speaker++)
      writeTaps(TAPS + 2 * LINES * speaker, TAP_SPREAD_SECONDS)
  }

  reset(): void {
    this.#heap.clear(this.address + STATE * 4, this.#words - STATE)
  }

  dispose(): void {
    this.#heap.free(this.address, this.#words * 4)
  }
}
