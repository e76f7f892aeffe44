import { viewOf } from '../../byte-source.ts'
import type { CodecConfig, PacketDecoder } from '../decoding.ts'

const ADAPTATION = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230]
/** The weights of the last two samples, in 256ths, for each of the seven standard predictors. */
const STANDARD_WEIGHTS = [256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232]
const HEADER_BYTES = 7
const MIN_STEP = 16
/** Keeps the arithmetic within 32 bits. Only damaged data comes near it. */
const MAX_STEP = Math.floor(2 ** 31 / 768)

/** The format's extra bytes hold the frames in a block, a count of predictors, and their weights. */
function weightsOf(extradata: Uint8Array = new Uint8Array()): readonly number[] {
  const length = Math.floor(extradata.length / 2) - 2
  if (length <= STANDARD_WEIGHTS.length) return STANDARD_WEIGHTS
  return Array.from({ length }, (_, index) => viewOf(extradata).getInt16(4 + 2 * index, true))
}

/**
 * Microsoft ADPCM. A packet is one block: each channel's predictor, step and first two samples, and then interleaved
 * codes of four bits, the high ones first.
 */
export function msAdpcmDecoder({ sampleRate, channels, extradata }: CodecConfig): PacketDecoder {
  const weights = weightsOf(extradata)
  return {
    decode(data) {
      const codes = Math.floor((2 * data.length) / channels) - 2 * HEADER_BYTES
      const planes = Array.from({ length: channels }, (_, channel) => {
        const field = (index: number): number =>
          viewOf(data).getInt16(channels + 2 * (index * channels + channel), true)
        const [lastWeight, olderWeight] = weights.slice(2 * data[channel]!)
        if (lastWeight === undefined || olderWeight === undefined) throw new Error('Bad predictor.')
        let [step, last, older] = [field(0), field(1), field(2)]
        const plane = new Float32Array(codes + 2)
        plane.set([older / 32_768, last / 32_768])
        for (let i = 0, nibble = channel; i < codes; i++, nibble += channels) {
          const code = (data[HEADER_BYTES * channels + (nibble >> 1)]! >> (nibble & 1 ? 0 : 4)) & 15
          const predicted = ((last * lastWeight + older * olderWeight) / 256) | 0
          older = last
          last = Math.max(-32_768, Math.min(32_767, predicted + ((code << 28) >> 28) * step))
          step = Math.max(MIN_STEP, Math.min(MAX_STEP, (ADAPTATION[code]! * step) >> 8))
          plane[i + 2] = last / 32_768
        }
        return plane
      })
      return { planes, sampleRate, speakers: [] }
    },
  }
}
