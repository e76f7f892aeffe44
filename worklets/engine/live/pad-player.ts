import { MAX_PAD_VOICES } from '../../../src/mix/limits.ts'
import type { Value } from '../../../src/mix/mix.ts'
import type { Plan } from '../../../src/mix/plan/plan.ts'
import { dbToGain } from '../../../src/mix/scales/decibels.ts'
import type { ChannelStrip } from '../channel-strip.ts'
import type { Heap } from '../heap.ts'
import { Envelope } from './envelope.ts'
import { NoteHandle } from './note-handle.ts'

/** A pad's whole audio. It comes from the feed, so it may arrive before or after the plan that needs it. */
export interface PadSample {
  readonly key: number
  /** Of the plan that it was read for. */
  readonly revision: number
  readonly planes: readonly Float32Array[]
}

interface LivePad {
  readonly owner: ChannelStrip
  readonly sampleKey: number
  gain: number
}

const PAD_ADDRESS = /^pad\/([^/]+)\/(.+)$/

/** Turns hits into notes. All of it happens between blocks. */
export class PadPlayer {
  /** Oldest first. */
  notes: readonly NoteHandle[] = []
  readonly #heap: Heap
  readonly #fadeFrames: number
  readonly #samples = new Map<number, PadSample>()
  /** Pads that were hit before their samples had come. */
  readonly #waiting = new Set<string>()
  #pads = new Map<string, LivePad>()

  constructor(heap: Heap, fadeFrames: number) {
    this.#heap = heap
    this.#fadeFrames = fadeFrames
  }

  configure({ pads, values, revision }: Plan, strips: ReadonlyMap<string, ChannelStrip>): void {
    const before = this.#pads
    this.#pads = new Map(
      pads.map(({ id, channel, sampleKey }) => [id, { owner: strips.get(channel)!, sampleKey, gain: 1 }]),
    )
    for (const [id, { owner, sampleKey }] of before) {
      const now = this.#pads.get(id)
      if (now?.owner !== owner || now.sampleKey !== sampleKey) this.#stop(id)
    }
    for (const id of this.#pads.keys()) this.#setGain(id, (values.get(`pad/${id}/gain`) as number) ?? 0)
    for (const sample of this.#samples.values()) {
      const wanted = sample.revision > revision || pads.some(({ sampleKey }) => sampleKey === sample.key)
      if (!wanted) this.#samples.delete(sample.key)
    }
    this.notes = this.notes.filter(({ finished }) => !finished)
  }

  load(sample: PadSample): void {
    this.#samples.set(sample.key, sample)
    for (const id of [...this.#waiting]) this.#hit(id)
  }

  /** Hits come last, so that one command can set a gain, or stop a pad, and fire it. */
  write(values: ReadonlyMap<string, Value>): void {
    const hits: string[] = []
    for (const [address, value] of values) {
      const [, id = '', name] = PAD_ADDRESS.exec(address) ?? []
      if (!this.#pads.has(id)) continue
      if (name === 'gain') this.#setGain(id, value as number)
      else if (name === 'stop' && value) this.#stop(id)
      else if (name === 'hit' && value) hits.push(id)
    }
    for (const id of hits) this.#hit(id)
  }

  get #voices(): NoteHandle[] {
    return this.notes.filter(({ released, finished }) => !released && !finished)
  }

  #setGain(id: string, gainDb: number): void {
    const pad = this.#pads.get(id)!
    pad.gain = dbToGain(gainDb)
    for (const note of this.#voices) if (note.padId === id) note.envelope.aim(pad.gain, this.#fadeFrames)
  }

  #stop(id: string): void {
    this.#waiting.delete(id)
    for (const note of this.#voices) if (note.padId === id) note.release(this.#fadeFrames)
  }

  #hit(id: string): void {
    const { owner, sampleKey, gain } = this.#pads.get(id)!
    const sample = this.#samples.get(sampleKey)
    if (!sample) {
      this.#waiting.add(id)
      return
    }
    this.#waiting.delete(id)
    const voices = this.#voices
    // Hits that pile up while the sound is suspended would otherwise come out as one, many times as loud.
    if (voices.some(({ padId, playedFrames }) => padId === id && playedFrames === 0)) return
    if (voices.length === MAX_PAD_VOICES) voices[0]!.release(this.#fadeFrames)
    const kept = this.notes.filter((note) => !note.finished && (note.playedFrames > 0 || !note.released))
    this.notes = [...kept, new NoteHandle(owner, id, sample.planes, new Envelope(this.#heap, gain))]
  }
}
