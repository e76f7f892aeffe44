// Brings audio whose rate or channels change part of the way through to one format.

import { checkFormat } from '../inspect/file-limits.ts'
import { inWavOrder, speakersNamed, speakersOfMask } from '../inspect/speaker-order.ts'
import type { AudioFormat } from '../pcm-layout.ts'
import { Resampler } from '../resample/resampler.ts'
import type { DecodedChunk } from './decoding.ts'

const [LEFT, RIGHT, CENTRE] = speakersNamed('L R C') as [number, number, number]

type Planes = readonly Float32Array[]

export interface StreamFormat extends AudioFormat {
  channelMask: number
}

export function formatOf({ planes, sampleRate, speakers }: DecodedChunk): StreamFormat {
  const format = { sampleRate, channels: planes.length }
  checkFormat(format)
  return { ...format, channelMask: inWavOrder(speakers, planes.length).channelMask }
}

/** For each channel of `to`, the index of the chunk's plane that it plays, or −1 for silence. */
function routesOf({ planes, speakers }: DecodedChunk, to: StreamFormat): number[] {
  const { channelMask, order } = inWavOrder(speakers, planes.length)
  if (planes.length === to.channels) return order
  const wanted = speakersOfMask(to.channelMask)
  const each = (route: (channel: number) => number): number[] =>
    Array.from({ length: to.channels }, (_, channel) => route(channel))
  if (planes.length === 1)
    return each((channel) => ((wanted.includes(CENTRE) ? wanted[channel] === CENTRE : channel < 2) ? 0 : -1))
  const held = channelMask ? speakers : planes.length === 2 ? [LEFT, RIGHT] : []
  if (!wanted.length || !held.length) return each((channel) => order[channel] ?? -1)
  // A plane whose speaker is missing takes a free channel. The last are used first, as they are the surrounds.
  const unplaced = order.filter((plane) => !wanted.includes(held[plane]!))
  const routes = each((channel) => held.indexOf(wanted[channel]!))
  for (let channel = to.channels - 1; channel >= 0; channel--)
    if (routes[channel] === -1) routes[channel] = unplaced.pop() ?? -1
  return routes
}

function routed(planes: Planes, routes: readonly number[]): Planes {
  const [left, right] = planes as [Float32Array, Float32Array?]
  if (routes.length === 1 && right) return [left.map((sample, frame) => (sample + right[frame]!) / 2)]
  return routes.map((plane) => planes[plane] ?? new Float32Array(left.length))
}

/**
 * Yields the chunks in `format`, with their channels in WAV's order. On a chunk with more channels or a higher rate,
 * it calls `onWider` with a format that would hold it, and throws. Without `onWider`, it keeps what does fit.
 */
export async function* inFormat(
  chunks: AsyncIterable<DecodedChunk>,
  format: StreamFormat,
  onWider?: (format: StreamFormat) => void,
): AsyncGenerator<Planes> {
  let last: DecodedChunk | undefined
  let resampler: Resampler | undefined
  let routes: number[] = []
  for await (const chunk of chunks) {
    const { planes, sampleRate, speakers } = chunk
    if (
      sampleRate !== last?.sampleRate ||
      planes.length !== last.planes.length ||
      speakers !== last.speakers
    ) {
      const own = formatOf(chunk)
      if (onWider && (own.channels > format.channels || sampleRate > format.sampleRate)) {
        const wider = own.channels > format.channels ? own : format
        onWider({ ...wider, sampleRate: Math.max(sampleRate, format.sampleRate) })
        throw new Error('The format of the audio changes.')
      }
      routes = routesOf(chunk, format)
    }
    if (sampleRate !== last?.sampleRate) {
      if (resampler) yield* resampler.finish()
      resampler =
        sampleRate === format.sampleRate
          ? undefined
          : new Resampler(sampleRate, format.sampleRate, format.channels)
    }
    last = chunk
    if (resampler) yield* resampler.push(routed(planes, routes))
    else yield routed(planes, routes)
  }
  if (resampler) yield* resampler.finish()
}
