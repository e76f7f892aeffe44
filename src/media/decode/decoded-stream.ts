import { type AudioSample, AudioSampleSink, type InputAudioTrack, MP3, MP4, OGG, QTFF } from 'mediabunny'
import type { AudioBlock, AudioStream } from '../audio-stream.ts'
import type { ByteSource } from '../byte-source.ts'
import type { FileKind } from '../file-kind.ts'
import { checkFormat } from '../file-limits.ts'
import { decodableTrack, explainDecoding, openInput } from './compressed-file.ts'
import { type Gapless, keptRanges, UNTRIMMED } from './gapless.ts'
import { mp3Gapless } from './mp3-gapless.ts'
import { mp4Gapless } from './mp4-gapless.ts'
import { oggGapless } from './ogg-gapless.ts'
import { SamplePlanes } from './sample-planes.ts'

async function readGapless(bytes: ByteSource, track: InputAudioTrack): Promise<Gapless> {
  const format = await track.input.getFormat()
  if (format === MP3) return mp3Gapless(bytes, await track.getSampleRate())
  if (format === OGG) return oggGapless(bytes, track)
  return format === MP4 || format === QTFF ? mp4Gapless(bytes, track) : UNTRIMMED
}

async function* samplesOf(track: InputAudioTrack, kind: FileKind | undefined): AsyncGenerator<AudioSample> {
  let seconds = 0
  try {
    for await (const sample of new AudioSampleSink(track).samples()) {
      seconds = sample.timestamp
      try {
        yield sample
      } finally {
        sample.close()
      }
    }
  } catch (cause) {
    throw explainDecoding(cause, kind, seconds)
  }
}

/** `first` has been taken from `rest`. `progressAt` turns the seconds decoded into a fraction of the file. */
async function* trimmedBlocks(
  first: AudioSample,
  rest: AsyncIterator<AudioSample>,
  gapless: Gapless,
  progressAt: (seconds: number) => number,
): AsyncGenerator<AudioBlock> {
  const { sampleRate, numberOfChannels } = first
  const copier = new SamplePlanes()
  // Counted, because later timestamps are rounded in some containers.
  let position = Math.round(first.timestamp * sampleRate)
  for (let sample: AudioSample | undefined = first; sample; sample = (await rest.next()).value) {
    if (sample.sampleRate !== sampleRate || sample.numberOfChannels !== numberOfChannels) {
      throw new Error('The sample rate or the number of channels changes within the file. Convert it to WAV.')
    }
    const planes = copier.copy(sample)
    const progress = progressAt(sample.timestamp)
    for (const [start, end] of keptRanges(gapless, sampleRate, position, sample.numberOfFrames)) {
      yield { planes: planes.map((plane) => plane.subarray(start, end)), progress }
    }
    position += sample.numberOfFrames
  }
}

/** Lends `use` the audio of a compressed file, without the encoder's delay and padding. */
export async function withDecodedStream<T>(
  bytes: ByteSource,
  kind: FileKind | undefined,
  use: (stream: AudioStream) => Promise<T>,
): Promise<T> {
  const input = openInput(bytes)
  let readUpTo = 0
  input.source.on('read', ({ end }) => {
    readUpTo = end
  })
  try {
    const track = await decodableTrack(input, kind)
    const explain = (cause: unknown): Promise<never> => Promise.reject(explainDecoding(cause, kind))
    const gapless = await readGapless(bytes, track).catch(explain)
    const duration = Number.isFinite(gapless.end)
      ? gapless.end
      : await track.getDurationFromMetadata().catch(() => null)
    const progressAt = (seconds: number): number =>
      Math.min(1, duration ? seconds / duration : readUpTo / bytes.size)
    const samples = samplesOf(track, kind)
    try {
      // The decoder has the last word on the format: HE-AAC can double the rate and the channels that are stated.
      const { value: first, done } = await samples.next()
      if (done) throw new Error('The file holds no audio.')
      const format = { sampleRate: first.sampleRate, channels: first.numberOfChannels }
      checkFormat(format)
      return await use({
        ...format,
        channelMask: 0,
        blocks: trimmedBlocks(first, samples, gapless, progressAt),
      })
    } finally {
      await samples.return(undefined)
    }
  } finally {
    input.dispose()
  }
}
