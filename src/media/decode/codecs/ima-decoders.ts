import { viewOf } from '../../byte-source.ts'
import type { CodecConfig, PacketDecoder } from '../decoding.ts'

// The IMA's Recommended Practices for digital audio, 1992.
const STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97,
  107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724,
  796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026,
  4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500,
  20350, 22385, 24623, 27086, 29794, 32767,
]
const INDEX_MOVES = [-1, -1, -1, -1, 2, 4, 6, 8]
const WAV_WORD_BYTES = 4
const IMA4 = { bytes: 34, frames: 64 }

interface State {
  sample: number
  index: number
}

/** Computes the size of a sample's change from the step size and the code's three magnitude bits. */
type Rounding = (step: number, size: number) => number

/** The rounding that ffmpeg uses for IMA ADPCM in WAV. */
const roundedOnce: Rounding = (step, size) => ((2 * size + 1) * step) >> 3
const roundedByBit: Rounding = (step, size) =>
  (step >> 3) + (size & 4 ? step : 0) + (size & 2 ? step >> 1 : 0) + (size & 1 ? step >> 2 : 0)

function nextSample(state: State, byte: number, isHigh: number, rounding: Rounding): number {
  const code = isHigh ? byte >> 4 : byte & 15
  const change = rounding(STEPS[state.index]!, code & 7)
  state.sample = Math.max(-32_768, Math.min(32_767, state.sample + (code & 8 ? -change : change)))
  state.index = Math.max(0, Math.min(STEPS.length - 1, state.index + INDEX_MOVES[code & 7]!))
  return state.sample / 32_768
}

/**
 * IMA ADPCM in WAV. A packet is one block: a word of state for each channel, then words of eight codes, channel by
 * channel.
 */
export function imaWavDecoder({ sampleRate, channels }: CodecConfig): PacketDecoder {
  const rowBytes = WAV_WORD_BYTES * channels
  return {
    decode(data) {
      const codes = (Math.floor(data.length / rowBytes) - 1) * 8
      const planes = Array.from({ length: channels }, (_, channel) => {
        const start = channel * WAV_WORD_BYTES
        const state = { sample: viewOf(data).getInt16(start, true), index: data[start + 2]! }
        if (state.index >= STEPS.length) throw new Error('Bad step index.')
        const plane = new Float32Array(codes + 1)
        plane[0] = state.sample / 32_768
        for (let i = 0; i < codes; i++) {
          const byte = data[start + ((i >> 3) + 1) * rowBytes + ((i & 7) >> 1)]!
          plane[i + 1] = nextSample(state, byte, i & 1, roundedOnce)
        }
        return plane
      })
      return { planes, sampleRate, speakers: [] }
    },
  }
}

/** QuickTime's IMA4 ADPCM. A block has two bytes of state and 64 codes, for each channel in turn. */
export function ima4Decoder({ sampleRate, channels }: CodecConfig): PacketDecoder {
  const states = Array.from({ length: channels }, () => ({ sample: 0, index: 0 }))
  return {
    decode(data) {
      const blocks = Math.floor(data.length / (IMA4.bytes * channels))
      const planes = states.map((state, channel) => {
        const plane = new Float32Array(blocks * IMA4.frames)
        for (let block = 0; block < blocks; block++) {
          const start = (block * channels + channel) * IMA4.bytes
          const word = viewOf(data).getInt16(start)
          const stated = { sample: word & ~0x7f, index: Math.min(STEPS.length - 1, word & 0x7f) }
          // A block header has only the top nine bits of the sample, so the decoder's own state is kept while the two
          // agree.
          if (stated.index !== state.index || Math.abs(stated.sample - state.sample) > 0x7f)
            Object.assign(state, stated)
          for (let i = 0; i < IMA4.frames; i++) {
            plane[block * IMA4.frames + i] = nextSample(
              state,
              data[start + 2 + (i >> 1)]!,
              i & 1,
              roundedByBit,
            )
          }
        }
        return plane
      })
      return { planes, sampleRate, speakers: [] }
    },
  }
}
