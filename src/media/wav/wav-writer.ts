import { type AdmChunks, type WavDescription, wavHeader } from './wav-header.ts'

export type WavBits = 16 | 24 | '32f'

export interface WavOptions {
  sampleRate: number
  channels: number
  /** Undefined for a recording, whose header says what has been encoded so far. */
  frames: number | undefined
  bits: WavBits
  channelMask?: number
  /** When exporting a range, its first frame in the mix, so that its dither matches that of a full export. */
  startFrame?: number
  /** Makes it a BW64 file, which has integer samples and no mask. */
  adm?: AdmChunks
}

/** The nearest integer that fits, where `fullScale` is 2^(bits − 1). NaN becomes 0. */
function quantise(value: number, fullScale: number): number {
  if (value >= fullScale - 1) return fullScale - 1
  return value <= -fullScale ? -fullScale : Math.floor(value + 0.5) | 0
}

/** The dither's generator: Marsaglia's xorshift32. */
function nextNoise(noise: number): number {
  noise ^= noise << 13
  noise ^= noise >>> 17
  return noise ^ (noise << 5)
}

function noiseAt(channel: number, frame: number): number {
  let noise = Math.imul(channel + 1, 0x9e3779b9)
  for (let step = 0; step < frame; step++) noise = nextNoise(noise)
  return noise
}

/** Writes dithered 16-bit samples, and returns the dither generator's new state. */
function pack16(samples: Float32Array, view: DataView, at: number, stride: number, noise: number): number {
  for (let i = 0; i < samples.length; i++, at += stride) {
    const sample = samples[i]!
    noise = nextNoise(noise)
    // TPDF dither, as the difference of two uniform numbers. Zero is not dithered, so silence stays silent.
    const dither = sample === 0 ? 0 : ((noise >>> 16) - (noise & 0xffff)) / 2 ** 16
    view.setInt16(at, quantise(sample * 2 ** 15 + dither, 2 ** 15), true)
  }
  return noise
}

function pack24(samples: Float32Array, view: DataView, at: number, stride: number): void {
  for (let i = 0; i < samples.length; i++, at += stride) {
    const word = quantise(samples[i]! * 2 ** 23, 2 ** 23)
    view.setUint16(at, word, true)
    view.setInt8(at + 2, word >> 16)
  }
}

function packFloat(samples: Float32Array, view: DataView, at: number, stride: number): void {
  for (let i = 0; i < samples.length; i++, at += stride) view.setFloat32(at, samples[i]!, true)
}

/** Makes a WAV file of known length in order, with no seeking: the header, each block, then the trailer. */
export class WavEncoder {
  readonly #file: WavDescription
  /** The dither generator's state for each channel. Separate states make the output independent of the block size. */
  readonly #noise: Int32Array
  #framesDone = 0

  constructor({ sampleRate, channels, frames, bits, channelMask, startFrame = 0, adm }: WavOptions) {
    const isFloat = bits === '32f'
    if (adm && isFloat) throw new RangeError('An ADM file must have integer samples.')
    const sampleBytes = isFloat ? 4 : bits / 8
    this.#file = {
      sampleRate,
      channels,
      frames: frames ?? 0,
      growing: frames === undefined,
      channelMask,
      isFloat,
      sampleBytes,
      adm,
    }
    this.#noise = Int32Array.from({ length: channels }, (_, channel) =>
      noiseAt(channel, bits === 16 ? startFrame : 0),
    )
  }

  header(): Uint8Array<ArrayBuffer> {
    return wavHeader(this.#file)
  }

  /** Integer samples are clamped to full scale; float samples are written as they are. */
  encode(planes: readonly Float32Array[], frameCount: number): Uint8Array<ArrayBuffer> {
    if (this.#file.growing) this.#file.frames += frameCount
    const { channels, frames, sampleBytes, isFloat } = this.#file
    if (planes.length < channels || planes.some((plane) => plane.length < frameCount)) {
      throw new RangeError(`Expected ${channels} channels of at least ${frameCount} frames.`)
    }
    if (this.#framesDone + frameCount > frames) throw this.#wrongLength(this.#framesDone + frameCount)
    this.#framesDone += frameCount

    const stride = channels * sampleBytes
    const view = new DataView(new ArrayBuffer(frameCount * stride))
    for (let channel = 0; channel < channels; channel++) {
      const samples = planes[channel]!.subarray(0, frameCount)
      const at = channel * sampleBytes
      if (isFloat) packFloat(samples, view, at, stride)
      else if (sampleBytes === 3) pack24(samples, view, at, stride)
      else this.#noise[channel] = pack16(samples, view, at, stride, this.#noise[channel]!)
    }
    return new Uint8Array(view.buffer)
  }

  /** The byte that pads audio of odd size, if any. */
  trailer(): Uint8Array<ArrayBuffer> {
    const { channels, frames, sampleBytes } = this.#file
    if (this.#framesDone !== frames) throw this.#wrongLength(this.#framesDone)
    return new Uint8Array((frames * channels * sampleBytes) % 2)
  }

  #wrongLength(given: number): RangeError {
    return new RangeError(`The WAV header states ${this.#file.frames} frames, but ${given} were given.`)
  }
}
