import { useEffect, useState } from 'preact/hooks'
import { blobSource } from '../../media/byte-source.ts'
import { frameBytes, type StoredAudio } from '../../media/pcm-layout.ts'
import { readFrames, unpackChannel } from '../../media/pcm-samples.ts'
import type { Waveform } from '../../media/waveform.ts'
import { useConsole } from '../console-state.ts'

/** With fewer frames than this to a column, the samples themselves are drawn. */
export const TRACE_FRAMES = 16
/** The view must rest this long before a file is read for it. */
const REST_MS = 60

/** Part of a file. With one frame to a bin, these are its samples, with their signs. */
export interface Peaks extends Waveform {
  readonly startFrame: number
}

export interface Stretch {
  readonly fromFrame: number
  readonly toFrame: number
  readonly framesPerColumn: number
}

function covers({ startFrame, framesPerBin, channels }: Peaks, { fromFrame, toFrame }: Stretch): boolean {
  return startFrame <= fromFrame && toFrame <= startFrame + framesPerBin * channels[0]!.length
}

function isSharp({ framesPerBin }: Peaks, { framesPerColumn }: Stretch): boolean {
  return framesPerBin <= (framesPerColumn < TRACE_FRAMES ? 1 : 2 * framesPerColumn)
}

async function readSamples({ blob, layout }: StoredAudio): Promise<Waveform> {
  const data = await readFrames(blobSource(blob), layout, 0, layout.frames)
  const channels = Array.from({ length: layout.channels }, () => new Float32Array(layout.frames))
  for (const [channel, plane] of channels.entries()) unpackChannel(data, layout, channel, 0, plane)
  return { framesPerBin: 1, channels }
}

/** The best that is known of a stretch of a file. Where the stored waveform is too coarse, the file is read round it. */
export function usePeaks(src: string, stretch: Stretch): Peaks | undefined {
  const { pool, library } = useConsole().session
  const audio = pool.get(src)?.audio
  const [known, setKnown] = useState<{ audio?: StoredAudio; whole?: Peaks; near?: Peaks }>({})
  const { whole, near } = known.audio === audio ? known : ({} as typeof known)

  // A file that can no longer be read is reported when it is played; here it only stays blank.
  useEffect(() => {
    let wanted = true
    pool.waveform(src)?.then(
      (waveform) => wanted && setKnown({ audio, whole: { ...waveform, startFrame: 0 } }),
      () => {},
    )
    return () => {
      wanted = false
    }
  }, [audio])

  const best = whole && !isSharp(whole, stretch) && near && covers(near, stretch) ? near : whole
  const lacking = best !== undefined && !isSharp(best, stretch)
  const { fromFrame, toFrame, framesPerColumn } = stretch
  useEffect(() => {
    if (!lacking || !audio) return
    const reading = new AbortController()
    const timer = setTimeout(() => {
      // A view's worth to either side, so that scrolling finds it ready.
      const startFrame = Math.max(0, Math.floor(2 * fromFrame - toFrame))
      const frames = Math.min(audio.layout.frames, Math.ceil(2 * toFrame - fromFrame) + 1) - startFrame
      const dataOffset = audio.layout.dataOffset + startFrame * frameBytes(audio.layout)
      const part = { blob: audio.blob, layout: { ...audio.layout, dataOffset, frames } }
      const { signal } = reading
      const read = framesPerColumn < TRACE_FRAMES ? readSamples(part) : library.waveform(part, { signal })
      read.then(
        (waveform) => signal.aborted || setKnown({ audio, whole, near: { ...waveform, startFrame } }),
        () => {},
      )
    }, REST_MS)
    return () => {
      clearTimeout(timer)
      reading.abort()
    }
  }, [audio, lacking, fromFrame, toFrame, framesPerColumn])
  return best
}
