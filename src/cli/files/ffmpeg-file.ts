// Has ffmpeg read a whole file, if its container or codec is one that Gangway has no reader for.

import { once } from 'node:events'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { formatOf, inFormat } from '../../media/decode/common-format.ts'
import type { DecodedChunk } from '../../media/decode/decoding.ts'
import { FileError } from '../../media/inspect/file-error.ts'
import { checkLength } from '../../media/inspect/file-limits.ts'
import { firstTrackWarning } from '../../media/inspect/file-warnings.ts'
import type { FileNotes } from '../../media/pcm-layout.ts'
import type { AudioBlock, AudioStream } from '../../media/stream/audio-stream.ts'
import { startFfmpeg } from './ffmpeg.ts'
import { parseWavStream } from './ffmpeg-decoder.ts'
import type { FileLocation } from './file-source.ts'

/** Only formats that hold their own audio. A playlist could make ffmpeg read other files, or the network. */
const DEMUXERS =
  'ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dss,dts,eac3,flv,iff,matroska,mov,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,ogg,oma,qcp,rm,shn,tak,tta,voc,w64,wav,wv'
/** Fills gaps in the timestamps, and the time before sound that starts after the picture. */
const TIMING_FILTER = 'aresample=async=1:min_hard_comp=0.015:first_pts=0'

function inputOf(location: FileLocation): string {
  if (typeof location === 'string') return `file:${resolve(location)}`
  return `subfile,,start,${location.start},end,${location.start + location.size},,:${inputOf(location.path)}`
}

/** Calls `use` with the first audio track of a file. `refusal` is why Gangway cannot read it itself. */
export async function withFfmpegStream<T>(
  location: FileLocation,
  refusal: Error,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  const args = [
    ...'-v level+info -hide_banner -nostats -nostdin -protocol_whitelist file,subfile'.split(' '),
    ...['-format_whitelist', DEMUXERS, '-i', inputOf(location), '-map', '0:a:0', '-af', TIMING_FILTER],
    ...'-map_metadata -1 -bitexact -c:a pcm_f32le -f wav pipe:1'.split(' '),
  ]
  const child = await startFfmpeg(args, `${refusal.message} Reading it here`, 'convert the file')
  let [errorText, trackCount] = ['', 0]
  createInterface({ input: child.stderr }).on('line', (line) => {
    errorText ||= /\[(?:error|fatal)\] (.*)/.exec(line)?.[1] ?? ''
    if (/^\[info\] +Stream #0:\d+.*: Audio: /.test(line)) trackCount++
  })
  const closed = once(child, 'close')
  const failure = (): Error =>
    new FileError(`${refusal.message} ffmpeg could not read it either: ${errorText || 'it found no audio.'}`)
  try {
    const chunks = parseWavStream(child.stdout)
    const { value: first, done } = await chunks.next()
    if (done) throw await closed.then(failure)
    const format = formatOf(first)
    const notes: FileNotes = {}

    async function* all(start: DecodedChunk): AsyncGenerator<DecodedChunk> {
      yield start
      yield* chunks
    }

    async function* blocks(start: DecodedChunk): AsyncGenerator<AudioBlock> {
      let frames = 0
      for await (const planes of inFormat(all(start), format)) {
        frames += planes[0]!.length
        if (frames) checkLength(frames, format.sampleRate)
        yield { planes, progress: 0 }
      }
      if ((await closed)[0] !== 0) throw failure()
      // The log lists the output's track as well.
      const inputTracks = trackCount - 1
      const warnings = [
        ...(errorText ? [`The file may be damaged. ffmpeg says: ${errorText}`] : []),
        ...(inputTracks > 1 ? [firstTrackWarning(inputTracks)] : []),
      ]
      if (warnings.length) notes.warnings = warnings
    }

    return await use({ ...format, notes, blocks: blocks(first) })
  } finally {
    child.kill('SIGKILL')
  }
}
