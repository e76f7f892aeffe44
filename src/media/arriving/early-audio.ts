import { MAX_SECONDS } from '../../mix/limits.ts'
import { frameBytes, type PcmLayout } from '../pcm-layout.ts'
import { UNKNOWN_SIZE } from './download.ts'
import type { Spool } from './spool.ts'

/** A read gives up after this long, so that the feed is free to serve a seek to somewhere else. */
const PATIENCE_MS = 100
/** With nothing to go by, a file is taken to go on for this long after what has come. */
const GUESS_SECONDS = 60
/** With no size to bound it, a length beyond this is taken for a header that was never filled in. */
const PLAUSIBLE_SECONDS = 3600
/** Each correction makes a new plan, so a small error stays until the end comes near. */
const TOLERANCE = 0.1
const NEAR_SECONDS = 10
const START_SECONDS = 0.25

export interface EarlySource {
  readonly layout: PcmLayout
  readonly spool: Spool
  readonly fileSize: number
  /** The file's length, as its header or its bit rate so far has it. */
  seconds(): number | undefined
  /** The spool is needed up to here. */
  want(end: number): void
}

/** Audio at the mix's rate that stands in for a file until that is whole. */
export class EarlyAudio {
  /** Its length is corrected in place, so that its clips stay the same to the engine and play on. */
  readonly layout: PcmLayout
  onResize = (): void => {}
  readonly #source: EarlySource

  constructor(source: EarlySource) {
    this.#source = source
    this.layout = { ...source.layout, frames: 0, notes: { ...source.layout.notes, warnings: undefined } }
  }

  /** Resolves when there is enough to start on. */
  async start(): Promise<void> {
    const { spool, want } = this.#source
    const { dataOffset, sampleRate } = this.layout
    const end = dataOffset + Math.ceil(START_SECONDS * sampleRate) * frameBytes(this.layout)
    want(end)
    await spool.reach(end)
    if (spool.size < end) throw new RangeError('There is too little of it.')
    this.#correctLength()
  }

  /** Undefined if the bytes have not come yet. */
  async read(start: number, end: number): Promise<Uint8Array | undefined> {
    const { spool, want } = this.#source
    want(end)
    await spool.reach(end, PATIENCE_MS)
    if (spool.size) this.#correctLength()
    if (spool.size >= end) return spool.read(start, end).catch(() => undefined)
    if (spool.ended) await new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))
    return undefined
  }

  #correctLength(): void {
    const { layout } = this
    const { spool, fileSize, seconds } = this.#source
    const { sampleRate, frames } = layout
    const come = (spool.size - layout.dataOffset) / frameBytes(layout) / sampleRate
    const told = seconds() ?? Infinity
    const isGuess = told > (fileSize === UNKNOWN_SIZE ? PLAUSIBLE_SECONDS : MAX_SECONDS)
    const best = Math.round(Math.min(MAX_SECONDS, isGuess ? come + GUESS_SECONDS : told) * sampleRate)
    const isNear = (come + NEAR_SECONDS) * sampleRate > frames && best > frames
    if (!isNear && Math.abs(best - frames) <= TOLERANCE * frames) return
    layout.frames = best
    this.onResize()
  }
}
