import { MAX_PAD_VOICES } from '../../../src/mix/limits.ts'
import type { Value } from '../../../src/mix/mix.ts'
import { parseAddress } from '../../../src/mix/parameters/address.ts'
import { idIn } from '../../../src/mix/parameters/builders.ts'
import type { PlanUpdate } from '../../../src/mix/plan/plan.ts'
import { dbToGain } from '../../../src/mix/scales/decibels.ts'
import type { WasmHeap } from '../memory/wasm-heap.ts'
import type { ChannelStrip } from '../strips/channel-strip.ts'
import { Envelope } from './envelope.ts'
import { PadVoice } from './pad-voice.ts'

/** A pad's whole sample. The feed worker sends it, so it may arrive before or after the plan that needs it. */
export interface PadSample {
  readonly key: number
  /** The revision of the plan that it was read for. */
  readonly revision: number
  readonly planes: readonly Float32Array[]
}

interface LivePad {
  readonly strip: ChannelStrip
  readonly sampleKey: number
}

/** Starts and stops a voice for each hit of a pad. All its methods run between blocks. */
export class PadPlayer {
  /** Oldest first. */
  voices: readonly PadVoice[] = []
  readonly #heap: WasmHeap
  readonly #fadeFrames: number
  readonly #samples = new Map<number, PadSample>()
  /** Pads that were hit before their samples had loaded. */
  readonly #waiting = new Set<string>()
  /** Linear, by the pad's id. A pad whose file is missing keeps its gain here too. */
  readonly #gains = new Map<string, number>()
  #pads = new Map<string, LivePad>()

  constructor(heap: WasmHeap, fadeFrames: number) {
    this.#heap = heap
    this.#fadeFrames = fadeFrames
  }

  update({ pads, removed, revision }: PlanUpdate, stripOf: (channelId: string) => ChannelStrip): void {
    for (const owner of removed) this.#gains.delete(idIn('pad', owner) ?? '')
    this.voices = this.voices.filter(({ finished }) => !finished)
    if (!pads) return
    const before = this.#pads
    this.#pads = new Map(
      pads.map(({ id, channel, sampleKey }) => [id, { strip: stripOf(channel), sampleKey }]),
    )
    for (const [id, { strip, sampleKey }] of before) {
      const now = this.#pads.get(id)
      if (now?.strip !== strip || now.sampleKey !== sampleKey) this.#stop(id)
    }
    for (const sample of this.#samples.values()) {
      const wanted = sample.revision > revision || pads.some(({ sampleKey }) => sampleKey === sample.key)
      if (!wanted) this.#samples.delete(sample.key)
    }
  }

  load(sample: PadSample): void {
    this.#samples.set(sample.key, sample)
    for (const id of [...this.#waiting]) this.#hit(id)
  }

  /** Hits are handled last, so that one command can set a pad's gain, or stop it, and then trigger it. */
  write(values: ReadonlyMap<string, Value>): void {
    const hits: string[] = []
    for (const [address, value] of values) {
      const { kind, id, name } = parseAddress(address)!
      if (kind !== 'pad') continue
      if (name === 'gain') this.#setGain(id, value as number)
      else if (name === 'stop' && value) this.#stop(id)
      else if (name === 'hit' && value && this.#pads.has(id)) hits.push(id)
    }
    for (const id of hits) this.#hit(id)
  }

  get #heldVoices(): PadVoice[] {
    return this.voices.filter(({ released, finished }) => !released && !finished)
  }

  #setGain(id: string, gainDb: number): void {
    const gain = dbToGain(gainDb)
    this.#gains.set(id, gain)
    for (const voice of this.#heldVoices)
      if (voice.padId === id) voice.envelope.rampTo(gain, this.#fadeFrames)
  }

  #stop(id: string): void {
    this.#waiting.delete(id)
    for (const voice of this.#heldVoices) if (voice.padId === id) voice.release(this.#fadeFrames)
  }

  #hit(id: string): void {
    const { strip, sampleKey } = this.#pads.get(id)!
    const gain = this.#gains.get(id) ?? 1
    const sample = this.#samples.get(sampleKey)
    if (!sample) {
      this.#waiting.add(id)
      return
    }
    this.#waiting.delete(id)
    const held = this.#heldVoices
    // Hits that pile up while audio is suspended would otherwise all start on one frame, many times as loud.
    if (held.some(({ padId, playedFrames }) => padId === id && playedFrames === 0)) return
    if (held.length === MAX_PAD_VOICES) held[0]!.release(this.#fadeFrames)
    const kept = this.voices.filter((voice) => !voice.finished && (voice.playedFrames > 0 || !voice.released))
    this.voices = [...kept, new PadVoice(strip, id, sample.planes, new Envelope(this.#heap, gain))]
  }
}
