import { expose } from 'comlink'
import { LiveHost } from './engine/live-host.ts'
import { PROCESSOR_NAME } from './engine/protocol.ts'

class MixProcessor extends AudioWorkletProcessor {
  readonly #host: LiveHost

  constructor({ outputChannelCount }: AudioWorkletNodeOptions) {
    super()
    this.#host = new LiveHost(sampleRate, outputChannelCount![0]!)
    expose(this.#host, this.port)
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    return this.#host.process(outputs[0]!, inputs[0])
  }
}

registerProcessor(PROCESSOR_NAME, MixProcessor)
