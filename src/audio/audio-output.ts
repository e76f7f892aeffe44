import { MinimalAudioContext, AudioWorkletNode as WrappedNode } from 'standardized-audio-context'
import { PROCESSOR_NAME } from '../../worklets/engine/protocol.ts'
import processorUrl from '../../worklets/mix.processor.ts?worker&url'
import { clamp } from '../mix/scales/scale.ts'
import { MAX_SPEAKERS } from '../mix/spatial/layouts.ts'
import { checkWasmAllowed } from './wasm-policy.ts'

// This is the one file that knows what standardized-audio-context wraps. The native objects are needed because
// its addModule goes through a blob: URL, which `script-src 'self'` blocks, and because a host page can connect
// its own nodes only to a native one. These fields are private, so package.json pins the library's exact version.
interface Wrapped {
  readonly _nativeAudioContext: AudioContext
  readonly _nativeAudioWorkletNode: AudioWorkletNode
}

interface SinkSelectable {
  setSinkId(deviceId: string): Promise<void>
}

/** An audio context and the worklet node that plays into it. */
export class AudioOutput {
  readonly context: AudioContext
  readonly #wrapper: MinimalAudioContext | undefined
  readonly #owned: boolean
  #node: AudioWorkletNode | undefined

  /** Call this within a user gesture: some browsers let a context start only then. */
  constructor(sampleRate: number, host: AudioContext | undefined) {
    if (globalThis.isSecureContext === false) {
      throw new Error('Sound needs a secure page. Open it over HTTPS, or from localhost.')
    }
    if (!WrappedNode) throw new Error('Sound needs a browser that has AudioWorklet.')
    checkWasmAllowed()
    // The minimal context leaves out the wrappers of all the native nodes, which the mix does not use.
    this.#wrapper = host ? undefined : new MinimalAudioContext({ sampleRate, latencyHint: 'interactive' })
    this.#owned = !host
    // A host's context may be wrapped too, by its own copy of the library.
    const context: unknown = host ?? this.#wrapper
    this.context = (context as Partial<Wrapped>)._nativeAudioContext ?? (context as AudioContext)
    this.resume()
  }

  /** Not awaited, because the promise stays pending for as long as the autoplay policy blocks sound. */
  resume(): void {
    if (this.context.state !== 'running') this.context.resume().catch(() => {})
  }

  /** The node has as many channels as the device, so that the layout can change without a new one. */
  async createNode(deviceId: string): Promise<{ node: AudioWorkletNode; outputs: number }> {
    if (deviceId) {
      await (this.context as AudioContext & SinkSelectable).setSinkId(deviceId).catch((cause: Error) => {
        throw new Error(
          `The chosen output device cannot be used (${cause.message}). Choose another under Output.`,
          { cause },
        )
      })
    }
    const outputs = this.#openOutputs()
    const options = {
      numberOfInputs: 1,
      numberOfOutputs: 1,
      outputChannelCount: [outputs],
      // A live input arrives with all its channels, as they are.
      channelCountMode: 'max' as const,
      channelInterpretation: 'discrete' as const,
    }
    await this.context.audioWorklet.addModule(processorUrl).catch((cause: Error) => {
      throw new Error(`The audio engine did not load: ${cause.message}`, { cause })
    })
    const wrapped: unknown = this.#wrapper && new WrappedNode!(this.#wrapper, PROCESSOR_NAME, options)
    this.#node = wrapped
      ? (wrapped as Wrapped)._nativeAudioWorkletNode
      : new AudioWorkletNode(this.context, PROCESSOR_NAME, options)
    this.#node.connect(this.context.destination)
    return { node: this.#node, outputs }
  }

  /** A host's destination is left as the host has set it. */
  #openOutputs(): number {
    const { destination } = this.context
    if (this.#owned && destination.maxChannelCount > 2) {
      destination.channelCount = Math.min(destination.maxChannelCount, MAX_SPEAKERS)
      destination.channelInterpretation = 'discrete'
    }
    return clamp(destination.channelCount, 2, MAX_SPEAKERS)
  }

  close(): void {
    this.#node?.disconnect()
    if (this.#owned && this.context.state !== 'closed') this.context.close().catch(() => {})
  }
}
