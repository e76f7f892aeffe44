import * as standardized from 'standardized-audio-context'
import { PROCESSOR_NAME } from '../../worklets/engine/protocol.ts'
import processorUrl from '../../worklets/mix.processor.ts?worker&url'

// This is the one file that knows what standardized-audio-context wraps. The native objects are needed because
// its addModule goes through a blob: URL, which `script-src 'self'` blocks, and because a host page can connect
// its own nodes only to a native one.
interface Wrapped {
  readonly _nativeAudioContext: AudioContext
  readonly _nativeAudioWorkletNode: AudioWorkletNode
}

const NODE_OPTIONS = { numberOfInputs: 0, numberOfOutputs: 1, outputChannelCount: [2] }

/** An audio context and the worklet node that plays into it. */
export class AudioOutput {
  readonly context: AudioContext
  readonly #wrapper: standardized.AudioContext | undefined
  readonly #owned: boolean
  #node: AudioWorkletNode | undefined

  /** Call this within a gesture: some browsers let a context run only then. */
  constructor(sampleRate: number, host: AudioContext | undefined) {
    if (globalThis.isSecureContext === false) {
      throw new Error('Sound needs a secure page. Open it over HTTPS, or from localhost.')
    }
    if (!standardized.AudioWorkletNode) throw new Error('Sound needs a browser that has AudioWorklet.')
    const context: unknown = host ?? new standardized.AudioContext({ sampleRate, latencyHint: 'interactive' })
    this.#owned = !host
    this.#wrapper = context instanceof standardized.AudioContext ? context : undefined
    this.context = this.#wrapper ? (context as Wrapped)._nativeAudioContext : (context as AudioContext)
    this.wake()
  }

  /** Not awaited: the promise stays pending for as long as the browser withholds sound. */
  wake(): void {
    if (this.context.state !== 'running') this.context.resume().catch(() => {})
  }

  async createNode(): Promise<AudioWorkletNode> {
    await this.context.audioWorklet.addModule(processorUrl).catch((cause: Error) => {
      throw new Error(`The audio engine did not load: ${cause.message}`, { cause })
    })
    const wrapped: unknown =
      this.#wrapper && new standardized.AudioWorkletNode!(this.#wrapper, PROCESSOR_NAME, NODE_OPTIONS)
    this.#node = wrapped
      ? (wrapped as Wrapped)._nativeAudioWorkletNode
      : new AudioWorkletNode(this.context, PROCESSOR_NAME, NODE_OPTIONS)
    this.#node.connect(this.context.destination)
    return this.#node
  }

  close(): void {
    this.#node?.disconnect()
    if (this.#owned && this.context.state !== 'closed') this.context.close().catch(() => {})
  }
}
