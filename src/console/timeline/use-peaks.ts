import { useEffect, useMemo, useState } from 'preact/hooks'
import { blobSource } from '../../media/byte-source.ts'
import { frameBytes, type StoredAudio } from '../../media/pcm-layout.ts'
import { readFrames, unpackChannel } from '../../media/pcm-samples.ts'
import type { Waveform } from '../../media/waveform.ts'
import type { Clip } from '../../mix/mix.ts'
import { playedChannels } from '../../mix/plan/source-shape.ts'
import { useConsole } from '../console-state.ts'

/** With fewer frames than this in a pixel column, samples are drawn instead of peaks. */
export const TRACE_FRAMES = 48
/** A debounce: the view must stay still this long before the file is read. */
const DEBOUNCE_MS = 60

/** The peaks of part of a clip's one or two channels. With one frame to a bin, they are signed samples. */
interface Peaks extends Waveform {
  readonly startFrame: number
}

export interface FrameRange {
  readonly fromFrame: number
  readonly toFrame: number
  readonly framesPerColumn: number
}

interface PeakCache {
  readonly audio?: StoredAudio
  readonly sidesKey?: string
  readonly overview?: Peaks
  readonly detail?: Peaks
}

function covers({ startFrame, framesPerBin, channels }: Peaks, { fromFrame, toFrame }: FrameRange): boolean {
  return startFrame <= fromFrame && toFrame <= startFrame + framesPerBin * channels[0]!.length
}

function isDetailedEnough({ framesPerBin }: Peaks, { framesPerColumn }: FrameRange): boolean {
  return framesPerBin <= (framesPerColumn < TRACE_FRAMES ? 1 : 2 * framesPerColumn)
}

async function readSamples(
  { blob, layout }: StoredAudio,
  sides: readonly number[],
): Promise<Peaks['channels']> {
  const data = await readFrames(blobSource(blob), layout, 0, layout.frames)
  return sides.map((side) => {
    const samples = new Float32Array(layout.frames)
    unpackChannel(data, layout, side, 0, samples)
    return samples
  })
}

/**
 * The most detailed peaks available for a range of a file. If the stored waveform is too coarse, that range is read
 * from the file.
 */
function useFilePeaks(
  src: string,
  played: Pick<Clip, 'track' | 'channel'>,
  range: FrameRange,
): Peaks | undefined {
  const { pool, library } = useConsole().session
  const audio = pool.get(src)?.audio
  const sides = audio ? playedChannels(played, audio.layout) : []
  const sidesKey = sides.join()
  const ofSides = ({ framesPerBin, channels }: Waveform): Waveform => ({
    framesPerBin,
    channels: sides.map((side) => channels[side]!),
  })
  const [cache, setCache] = useState<PeakCache>({})
  const { overview, detail }: PeakCache = cache.audio === audio && cache.sidesKey === sidesKey ? cache : {}

  // Read errors are ignored, and the clip stays blank. Playback reports them.
  useEffect(() => {
    let wanted = true
    pool.waveform(src)?.then(
      (waveform) =>
        wanted && setCache({ audio, sidesKey, overview: { ...ofSides(waveform), startFrame: 0 } }),
      () => {},
    )
    return () => {
      wanted = false
    }
  }, [audio, sidesKey])

  const best =
    overview && !isDetailedEnough(overview, range) && detail && covers(detail, range) ? detail : overview
  const needsDetail = best !== undefined && !isDetailedEnough(best, range)
  const { fromFrame, toFrame, framesPerColumn } = range
  useEffect(() => {
    if (!needsDetail || !audio) return
    const reading = new AbortController()
    const timer = setTimeout(() => {
      // Reads one view's width extra on each side, ready for scrolling.
      const startFrame = Math.max(0, Math.floor(2 * fromFrame - toFrame))
      const frames = Math.min(audio.layout.frames, Math.ceil(2 * toFrame - fromFrame) + 1) - startFrame
      // The shorter file of a left and right pair may end before the view begins.
      if (frames <= 0) return
      const dataOffset = audio.layout.dataOffset + startFrame * frameBytes(audio.layout)
      const part = { blob: audio.blob, layout: { ...audio.layout, dataOffset, frames } }
      const { signal } = reading
      const read =
        framesPerColumn < TRACE_FRAMES
          ? readSamples(part, sides).then((channels) => ({ framesPerBin: 1, channels }))
          : library.waveform(part, { signal }).then(ofSides)
      read.then(
        (waveform) => signal.aborted || setCache({ ...cache, detail: { ...waveform, startFrame } }),
        () => {},
      )
    }, DEBOUNCE_MS)
    return () => {
      clearTimeout(timer)
      reading.abort()
    }
  }, [overview, needsDetail, fromFrame, toFrame, framesPerColumn])
  return best
}

/** The peaks of one channel of a clip. A left and right pair comes from two files, so their bin sizes may differ. */
export interface ChannelPeaks extends Omit<Peaks, 'channels'> {
  readonly bins: Float32Array
}

function splitChannels({ channels, ...place }: Peaks): ChannelPeaks[] {
  return channels.map((bins) => ({ ...place, bins }))
}

/** The peaks of each channel of a clip, left first. Empty until the first has loaded. */
export function usePeaks({ src, right, track, channel }: Clip, range: FrameRange): readonly ChannelPeaks[] {
  const first = useFilePeaks(src, right ? { track } : { track, channel }, range)
  const second = useFilePeaks(right ?? '', { track }, range)
  return useMemo(
    () => (first ? [first, ...(second ? [second] : [])].flatMap(splitChannels) : []),
    [first, second],
  )
}
