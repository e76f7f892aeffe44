import type { AudioSample } from 'mediabunny'
import type { PcmEncoding } from '../pcm-layout.ts'
import { unpackChannel } from '../pcm-samples.ts'

/** Copies decoded samples out through buffers that it reuses. */
export class SamplePlanes {
  #raw = new DataView(new ArrayBuffer(0))
  #floats = new Float32Array(0)

  /** The arrays are valid until the next call. */
  copy(sample: AudioSample): Float32Array[] {
    const { numberOfChannels: channels, numberOfFrames: frames, format } = sample
    if (this.#floats.length < channels * frames) {
      this.#floats = new Float32Array(channels * frames)
      this.#raw = new DataView(new ArrayBuffer(this.#floats.byteLength))
    }
    // Integers are scaled here, because Chromium divides positive ones by 2^(bits − 1) − 1, which changes bits.
    const encoding = format.replace('-planar', '') as PcmEncoding
    const isPlanar = format !== encoding
    if (!isPlanar) sample.copyTo(this.#raw, { planeIndex: 0 })
    return Array.from({ length: channels }, (_, channel) => {
      const plane = this.#floats.subarray(channel * frames, (channel + 1) * frames)
      if (isPlanar) sample.copyTo(this.#raw, { planeIndex: channel })
      unpackChannel(
        this.#raw,
        { encoding, channels: isPlanar ? 1 : channels },
        isPlanar ? 0 : channel,
        0,
        plane,
      )
      return plane
    })
  }
}
