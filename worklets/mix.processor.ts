import { expose } from 'comlink'
import { PROCESSOR_NAME } from './engine/protocol.ts'
import { RealtimeEngine } from './engine/realtime-engine.ts'

/** The AudioWorklet's entry point. It runs a RealtimeEngine, which the page calls through the node's port. */
class MixProcessor extends AudioWorkletProcessor {
  readonly #engine: RealtimeEngine

  constructor({ outputChannelCount }: AudioWorkletNodeOptions) {
    super()
    this.#engine = new RealtimeEngine(sampleRate, outputChannelCount![0]!)
    expose(this.#engine, this.port)
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    return this.#engine.process(outputs[0]!, inputs[0])
  }
}

registerProcessor(PROCESSOR_NAME, MixProcessor)
