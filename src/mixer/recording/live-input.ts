import { computed, effect, signal } from '@preact/signals-core'
import { openMicrophone } from '../../audio/microphone.ts'
import { inputChannels, RECORDING } from '../../mix/edits/input-edits.ts'
import { MAX_INPUTS } from '../../mix/limits.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { reasonOf } from '../problems.ts'
import type { Session } from '../session.ts'

const NAME = 'Input'
const DEVICE_LOST =
  'The device was unplugged, or its permission withdrawn. Anything recorded up to that point is kept.'

/** The audio input device. No parameter address opens it, so a remote client cannot switch a microphone on. */
export class LiveInput {
  readonly stream = signal<MediaStream | undefined>(undefined)
  readonly deviceId = signal('')
  readonly channelCount = computed(() =>
    Math.min(MAX_INPUTS, this.stream.value?.getAudioTracks()[0]?.getSettings().channelCount ?? 2),
  )
  readonly #session: Session
  #openCount = 0

  constructor(session: Session) {
    this.#session = session
    const { running } = session.engine
    const unused = computed(() => {
      if (!this.stream.value) return false
      void session.outline.value
      return inputChannels(session.mix.peek()).length === 0
    })
    const stops = [
      effect(() => {
        const [stream, node] = [this.stream.value, running.value?.node]
        if (!stream || !node) return undefined
        const source = (node.context as AudioContext).createMediaStreamSource(stream)
        source.connect(node)
        return () => source.disconnect()
      }),
      unused.subscribe((isUnused) => isUnused && this.close()),
    ]
    session.disposeSignal.addEventListener('abort', () => {
      for (const stop of stops) stop()
      this.#release()
    })
  }

  /** Call it within a user gesture. A failure is added to the session's problems, and is not thrown. */
  async open(deviceId: string = this.deviceId.peek()): Promise<void> {
    const { engine, problems } = this.#session
    if (this.stream.peek() && deviceId === this.deviceId.peek()) return engine.ensureStarted()
    if (this.stream.peek()) this.close()
    const opening = ++this.#openCount
    this.deviceId.value = deviceId
    try {
      engine.ensureStarted()
      const stream = await openMicrophone(deviceId)
      const track = stream.getAudioTracks()[0]!
      if (opening !== this.#openCount) return track.stop()
      track.onended = (): void => this.#fail(DEVICE_LOST)
      this.stream.value = stream
      problems.dismiss(({ name }) => name === NAME)
    } catch (error) {
      if (opening === this.#openCount) this.#fail(reasonOf(error))
    }
  }

  /** Stops recording, and switches input monitoring off, so that opening another device cannot cause feedback. */
  close(): void {
    const session = this.#session
    const monitors = inputChannels(session.mix.peek()).map(({ id }) => addressOf('ch', id, 'monitor'))
    const on = [RECORDING, ...monitors].filter((address) => session.get(address))
    if (on.length) session.write(Object.fromEntries(on.map((address) => [address, false])), 'transport')
    this.#release()
  }

  #fail(reason: string): void {
    this.close()
    this.#session.problems.add({ name: NAME, reason })
  }

  #release(): void {
    this.#openCount++
    for (const track of this.stream.peek()?.getTracks() ?? []) track.stop()
    this.stream.value = undefined
  }
}
