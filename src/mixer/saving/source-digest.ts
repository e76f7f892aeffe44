import { fingerprint } from '../../media/inspect/fingerprint.ts'
import { writeMix } from '../../mix/file/mix-file.ts'
import type { Mix } from '../../mix/mix.ts'
import type { OpenMix } from './open-mix.ts'
import type { SavedAudio, SavedMix } from './storage-schema.ts'

/**
 * Returns a function that scores a saved mix from 0 to 1: of the sources that it shares with `loaded`, the fraction
 * whose audio matches. Two different songs can have identical mix files if their stems have the same names.
 */
export async function audioSimilarity(
  loaded: OpenMix,
  records: readonly SavedAudio[],
): Promise<(saved: SavedMix) => number> {
  const kept = new Map(records.map((record) => [record.key, record.fingerprint]))
  const pairs = [...loaded.audio].map(
    async ([src, { file }]) => [src, await fingerprint(file.slice())] as const,
  )
  const given = new Map(await Promise.all(pairs))
  return ({ audio }) => {
    const both = Object.entries(audio).filter(([src]) => given.has(src))
    return both.length
      ? both.filter(([src, key]) => kept.get(key) === given.get(src)).length / both.length
      : 1
  }
}

/** A hash that is the same for every load of the same mix (64-bit FNV-1a). */
export function sourceDigest(mix: Mix): string {
  const text = JSON.stringify(writeMix(mix))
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
