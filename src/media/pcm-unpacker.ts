import { WasmHeap } from '../../worklets/engine/memory/wasm-heap.ts'
import unpackKernels from '../../worklets/kernels/unpack.as.ts?wasm'
import { frameBytes, type PcmEncoding, type PcmLayout, SAMPLE_BYTES } from './pcm-layout.ts'
import { MAX_SAMPLE, unpackChannel } from './pcm-samples.ts'

/** See kernels/unpack.as.ts. */
interface UnpackKernels {
  unpackIntegers(
    source: number,
    stride: number,
    target: number,
    frames: number,
    order: number,
    flip: number,
  ): void
  unpackFloats(
    source: number,
    stride: number,
    target: number,
    frames: number,
    order: number,
    limit: number,
  ): void
}

/** The most frames that are unpacked at a time. */
export const UNPACK_FRAMES = 2048
const SIGN_BIT = 1 << 31

/** From the top byte of a 32-bit word down: which of the sample's bytes goes there, or 0x80 for none. */
const BYTE_ORDERS: Readonly<Partial<Record<PcmEncoding, number>>> = {
  u8: 0x00808080,
  s8: 0x00808080,
  s16: 0x01008080,
  s16be: 0x00018080,
  s24: 0x02010080,
  s24be: 0x00010280,
  s32: 0x03020100,
  s32be: 0x00010203,
  f32: 0x03020100,
  f32be: 0x00010203,
}

/**
 * Unpacks PCM that has been read into its WebAssembly memory, with the same results as `unpackChannel`. Many files share
 * one, because a browser limits the number of memories.
 */
export class PcmUnpacker {
  readonly heap = new WasmHeap()
  readonly #kernels = this.heap.load<UnpackKernels>(unpackKernels)
  readonly #output = this.heap.allocate(4 * UNPACK_FRAMES)

  /** `address` is that of the first frame, and four frames more must lie inside the heap after the last. */
  unpack(address: number, layout: PcmLayout, channel: number, into: Float32Array): void {
    const { heap } = this
    const { encoding } = layout
    const order = BYTE_ORDERS[encoding]
    if (order === undefined) {
      unpackChannel(new DataView(heap.bytes.buffer, address), layout, channel, 0, into)
      return
    }
    const [source, stride] = [address + channel * SAMPLE_BYTES[encoding], frameBytes(layout)]
    if (encoding === 'f32' || encoding === 'f32be')
      this.#kernels.unpackFloats(source, stride, this.#output, into.length, order, MAX_SAMPLE)
    else
      this.#kernels.unpackIntegers(
        source,
        stride,
        this.#output,
        into.length,
        order,
        encoding === 'u8' ? SIGN_BIT : 0,
      )
    into.set(heap.f32.subarray(this.#output / 4, this.#output / 4 + into.length))
  }
}
