import { MediaLibrary } from '../media/media-library.ts'
import type { StoredAudio } from '../media/pcm-layout.ts'
import { EMPTY_MIX, type Mix } from '../mix/mix.ts'
import { UseCounts } from '../mix/use-counts.ts'
import { polyfillAbortSignalAny } from './abort-signal-any.ts'
import { AudioPool, type ImportedAudio } from './audio-pool.ts'
import { WorkletHost } from './playback/worklet-host.ts'
import { LiveInput } from './recording/live-input.ts'
import { Session } from './session.ts'
import { sourcesTouched } from './store/affected.ts'
import type { ChangeSet } from './store/command.ts'

/** A session whose audio is in the browser's storage, and whose engine is in a worklet. */
export class BrowserSession extends Session {
  readonly library: MediaLibrary
  readonly pool: AudioPool
  readonly input: LiveInput
  readonly hostContext: AudioContext | undefined
  /** The mix as it was loaded, before any edit. */
  loaded = EMPTY_MIX
  /** Reference counts of the files that the mix's clips and pads use. */
  readonly #sources = new UseCounts<string>()

  constructor(hostContext?: AudioContext) {
    polyfillAbortSignalAny()
    const library = new MediaLibrary()
    const pool = new AudioPool(library)
    super({
      sampleRate: hostContext?.sampleRate,
      shapeOf: (src) => pool.get(src)?.audio.layout,
      checkRecording: (armed) => {
        if (!armed.length)
          throw new Error('No channel is armed. Make an input channel, and arm it under Inputs.')
        if (!this.input.stream.peek()) throw new Error('The input is not open. Open it under Inputs.')
      },
      createHost: (sampleRate, deviceId, events) =>
        new WorkletHost({ sampleRate, deviceId, hostContext, pool }, events),
    })
    this.library = library
    this.pool = pool
    this.input = new LiveInput(this)
    this.hostContext = hostContext
    this.store.consume((change) => this.#releaseAudio(change))
  }

  /** Whether any clip or pad uses this file, even if the file is missing. */
  usesSource(src: string): boolean {
    return this.#sources.has(src)
  }

  /** Replaces the mix and all the audio in the pool. */
  loadWithAudio(mix: Mix, audio: ReadonlyMap<string, ImportedAudio>): void {
    this.pool.retainOnly((src) => audio.has(src))
    for (const [src, imported] of audio) this.pool.set(src, imported)
    this.loaded = mix
    this.load(mix)
  }

  /** Switches playback to a saved copy of the same bytes, without a gap. */
  switchToCopy(imported: ImportedAudio, file: Blob, audio: StoredAudio): void {
    this.pool.switchToCopy(imported, file, audio)
    const src = this.pool.srcOf(imported)
    if (src !== undefined) this.engine.reopen(src)
  }

  override async dispose(): Promise<void> {
    await super.dispose()
    this.pool.retainOnly(() => false)
    await this.library.dispose()
  }

  /**
   * Frees what the mix no longer uses. Audio is on disk, so it stays while undo could restore it. A waveform is in
   * memory, so it is freed at once.
   */
  #releaseAudio(change: ChangeSet): void {
    const { pool, history } = this
    const before = sourcesTouched(change, 'before')
    this.#sources.replace(before, sourcesTouched(change, 'after'))
    const candidates = change.audioChanged ? [...pool.entries.keys()] : [...before, ...history.droppedSources]
    for (const src of candidates) {
      if (this.#sources.has(src)) continue
      if (history.needs(src)) pool.releaseWaveform(src)
      else pool.remove(src)
    }
  }
}
