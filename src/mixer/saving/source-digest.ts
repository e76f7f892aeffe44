import type { Mix } from '../../mix/mix.ts'
import { writeMix } from '../../mix/mix-file.ts'
import type { Imported } from '../audio-pool.ts'

/** The same for two loads of the same mix with the same audio. FNV-1a, 64 bits. */
export function sourceDigest(mix: Mix, audio: ReadonlyMap<string, Imported>): string {
  const text = JSON.stringify([writeMix(mix), [...audio.values()].map(({ fingerprint }) => fingerprint)])
  let [high, low] = [0xcbf29ce4, 0x84222325]
  for (let at = 0; at < text.length; at++) {
    low = (low ^ text.charCodeAt(at)) >>> 0
    // The prime is 2^40 + 0x1b3.
    const product = low * 0x1b3
    high = (Math.imul(high, 0x1b3) + (low << 8) + Math.floor(product / 2 ** 32)) >>> 0
    low = product >>> 0
  }
  return [high, low].map((half) => half.toString(16).padStart(8, '0')).join('')
}
