import { MediaLibrary } from '../media/media-library.ts'
import type { StoredAudio } from '../media/pcm-layout.ts'
import { EMPTY_MIX, type Mix } from '../mix/mix.ts'
import { provideAnySignal } from './any-signal.ts'
import { AudioPool, type Imported } from './audio-pool.ts'
import { LiveRig } from './playback/live-rig.ts'
import { LiveInput } from './recording/live-input.ts'
import { Session } from './session.ts'

/** A session whose audio is in the browser's storage, and whose engine is in a worklet. */
export class BrowserSession extends Session {
  readonly library: MediaLibrary
  readonly pool: AudioPool
  readonly input: LiveInput
  readonly hostContext: AudioContext | undefined
  /** The mix as it was loaded, before any edit. */
  loaded = EMPTY_MIX

  constructor(hostContext?: AudioContext) {
    provideAnySignal()
    const library = new MediaLibrary()
    const pool = new AudioPool(library)
    super({
      sampleRate: hostContext?.sampleRate,
      shapeOf: (src) => pool.get(src)?.audio.layout,
      sweep: (present, reachable) => pool.sweep(present, reachable),
      checkRecording: (armed) => {
        if (!armed.length)
          throw new Error('No channel is armed. Make an input channel, and arm it under Inputs.')
        if (!this.input.stream.peek()) throw new Error('The input is not open. Open it under Inputs.')
      },
      createRig: (sampleRate, deviceId, events) =>
        new LiveRig({ sampleRate, deviceId, hostContext, pool }, events),
    })
    this.library = library
    this.pool = pool
    this.input = new LiveInput(this)
    this.hostContext = hostContext
  }

  /** Starts afresh with another mix and its audio. */
  replaceWithAudio(mix: Mix, audio: ReadonlyMap<string, Imported>): void {
    this.pool.keep((src) => audio.has(src))
    for (const [src, imported] of audio) this.pool.set(src, imported)
    this.loaded = mix
    this.replace(mix)
  }

  /** Plays on from a copy of the same bytes. */
  useCopy(imported: Imported, file: Blob, audio: StoredAudio): void {
    this.pool.useCopy(imported, file, audio)
    this.playback.reopen(this.plan.peek()!)
  }

  /** Takes account of audio that has come, gone or changed its length. It is no undo step. */
  replan(): void {
    if (!this.life.aborted) this.commit(this.mix.peek(), 'load', true)
  }

  override async dispose(): Promise<void> {
    await super.dispose()
    this.pool.keep(() => false)
    await this.library.dispose()
  }
}
