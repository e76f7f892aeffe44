import type { DamageLog } from './damage-log.ts'
import type { DecodedChunk, DecodeSession } from './decoding.ts'
import { keptRanges, UNTRIMMED } from './gapless.ts'

/**
 * The limit for all of a file's gaps together. More is treated as bad timestamps, which must not fill the disk with
 * silence.
 */
const MAX_GAP_SECONDS = 600
const SILENCE_FRAMES = 8192

/**
 * Joins decoded chunks on one timeline, with silence for lost audio, and trims the encoder's delay and padding. `first`
 * has been taken from the session's chunks already.
 */
export async function* alignAndTrim(
  first: DecodedChunk,
  { chunks, gapless = UNTRIMMED, leadSeconds = 0, speakers: statedSpeakers }: DecodeSession,
  damage: DamageLog,
): AsyncGenerator<DecodedChunk> {
  const silence = new Float32Array(SILENCE_FRAMES)
  const firstSeconds = first.seconds ?? 0
  let { sampleRate } = first
  let position = Math.round((damage.isDamaged ? Math.min(0, firstSeconds) : firstSeconds) * sampleRate)
  let gapSecondsLeft = MAX_GAP_SECONDS

  function part({ planes, speakers }: DecodedChunk, from: number, to: number): DecodedChunk {
    return {
      planes: planes.map((plane) => plane.subarray(from, to)),
      sampleRate,
      speakers: statedSpeakers?.length ? statedSpeakers : speakers,
    }
  }

  function* advance(chunk: DecodedChunk, from: number, to: number): Generator<DecodedChunk> {
    for (const [start, end] of keptRanges(gapless, sampleRate, position, to - from))
      yield part(chunk, from + start, from + end)
    position += to - from
  }

  const silent = (chunk: DecodedChunk): DecodedChunk => ({
    ...chunk,
    planes: chunk.planes.map(() => silence),
  })

  if (leadSeconds > MAX_GAP_SECONDS) damage.markDrift(leadSeconds)
  else
    for (let left = Math.round(leadSeconds * sampleRate); left > 0; left -= SILENCE_FRAMES)
      yield part(silent(first), 0, left)

  for (let chunk: DecodedChunk | undefined = first; chunk; chunk = (await chunks.next()).value) {
    position = Math.round(position * (chunk.sampleRate / sampleRate))
    sampleRate = chunk.sampleRate
    const start = chunk.seconds === undefined ? position : Math.round(chunk.seconds * sampleRate)
    if (Math.abs(start - position) > gapSecondsLeft * sampleRate) {
      damage.markTimingLost()
      position = start
    }
    gapSecondsLeft -= Math.abs(start - position) / sampleRate
    while (position < start) yield* advance(silent(chunk), 0, Math.min(SILENCE_FRAMES, start - position))
    const frames = chunk.planes[0]!.length
    yield* advance(chunk, Math.min(frames, position - start), frames)
  }
}
