import { BinauralConvolver } from '../../../worklets/dsp/binaural-convolver.ts'
import { BLOCK_FRAMES } from '../../../worklets/engine/timing.ts'
import { MAX_SECONDS } from '../../mix/limits.ts'
import type { EarFilters, Plan } from '../../mix/plan/plan.ts'
import { latencyFrames, tailFrames } from '../../mix/plan/tails.ts'
import type { SampleSource } from '../sample-source.ts'
import type { ExportSettings } from './export-settings.ts'
import { type RenderedChunk, renderMix } from './render-mix.ts'

/** The part of the mix and its tail that goes in the file. */
export interface FrameRange {
  readonly startFrame: number
  readonly frames: number
}

export function rangeOf(plan: Plan, { from = 0, to = Infinity }: ExportSettings): FrameRange {
  if (plan.frames === 0) throw new Error('There is nothing to export: the mix has no audio.')
  const { sampleRate } = plan
  if (Math.min(plan.frames / sampleRate, to) > MAX_SECONDS) {
    const seconds = Number((plan.frames / sampleRate).toFixed(3))
    throw new Error(
      `The mix ends at ${seconds} s, and the limit is ${MAX_SECONDS / 3600} hours (${MAX_SECONDS} s). Move or shorten its last clip, or export a range.`,
    )
  }
  const wholeFrames = plan.frames + tailFrames(plan)
  const startFrame = Math.round(from * sampleRate)
  const frames = Math.min(wholeFrames, Math.round(to * sampleRate)) - startFrame
  if (frames > 0) return { startFrame, frames }
  const reason =
    startFrame < wholeFrames
      ? 'the range is shorter than a sample'
      : `the mix ends at ${Number((wholeFrames / sampleRate).toFixed(3))} s`
  throw new Error(`There is nothing to export from ${from} s: ${reason}.`)
}

/**
 * Yields a range of the mix, compensated for the limiter's latency. It renders from the start, because reverbs and
 * compressors depend on all earlier audio; chunks before the range are empty. With `stemFilters`, each stem's speaker
 * feeds are rendered binaurally by a convolver of their own.
 */
export async function* renderRange(
  plan: Plan,
  sources: ReadonlyMap<string, SampleSource>,
  range: FrameRange,
  stemFilters?: EarFilters,
): AsyncGenerator<RenderedChunk> {
  const latency = latencyFrames(plan)
  const first = range.startFrame + latency
  const end = first + range.frames
  const chunks = renderMix({ ...plan, frames: plan.frames + tailFrames(plan) + latency }, sources)
  let start = 0
  for await (const chunk of stemFilters ? renderBinaural(chunks, stemFilters) : chunks) {
    const to = Math.min(chunk.frames, end - start)
    const planes = chunk.planes.map((plane) => plane.subarray(Math.max(0, first - start), to))
    start += to
    yield { planes, frames: planes[0]!.length, progress: start / end }
    if (start === end) return
  }
}

async function* renderBinaural(
  chunks: AsyncIterable<RenderedChunk>,
  filters: EarFilters,
): AsyncGenerator<RenderedChunk> {
  const speakers = filters.length
  const convolvers: BinauralConvolver[] = []
  const ears: Float32Array[] = []
  for await (const chunk of chunks) {
    const { planes, frames } = chunk
    for (let stem = 0; stem * speakers < planes.length; stem++) {
      convolvers[stem] ??= new BinauralConvolver(filters)
      for (const ear of [2 * stem, 2 * stem + 1]) ears[ear] ??= new Float32Array(planes[0]!.length)
      const feeds = planes.slice(stem * speakers, (stem + 1) * speakers)
      for (let at = 0; at < frames; at += BLOCK_FRAMES) {
        const block = (plane: Float32Array): Float32Array => plane.subarray(at, at + BLOCK_FRAMES)
        convolvers[stem]!.process(feeds.map(block), block(ears[2 * stem]!), block(ears[2 * stem + 1]!))
      }
    }
    yield { ...chunk, planes: ears }
  }
}
