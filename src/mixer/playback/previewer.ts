import { signal } from '@preact/signals-core'
import type { BrowserSession } from '../browser-session.ts'

/** Plays one file at a time outside the mix. */
export class Previewer {
  readonly playing = signal<Blob | undefined>(undefined)
  readonly #session: BrowserSession
  #stop = new AbortController()

  constructor(session: BrowserSession) {
    this.#session = session
  }

  /**
   * Call it within a user gesture. Resolves when the file has ended or been stopped, and rejects if it cannot be read.
   */
  async play(file: Blob): Promise<void> {
    const { engine, library } = this.#session
    this.stop()
    const stop = new AbortController()
    this.#stop = stop
    let unwatch: (() => void) | undefined
    try {
      engine.ensureStarted()
      this.playing.value = file
      const host = await engine.whenStarted()
      if (!host || stop.signal.aborted) return
      unwatch = engine.running.subscribe((now) => now === host || stop.abort())
      const { port1, port2 } = new MessageChannel()
      host.attach!(port2, 'preview')
      await library.preview(file, port1, { sampleRate: this.#session.sampleRate, signal: stop.signal })
    } catch (error) {
      if (!stop.signal.aborted) throw error
    } finally {
      unwatch?.()
      if (this.#stop === stop) this.stop()
    }
  }

  stop(): void {
    this.#stop.abort()
    this.#session.engine.stopStream('preview')
    this.playing.value = undefined
  }
}
