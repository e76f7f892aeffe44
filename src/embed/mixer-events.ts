import { computed } from '@preact/signals'
import type { Value } from '../mix/mix.ts'
import { parseAddress } from '../mix/parameters/address.ts'
import type { Problem } from '../mixer/problems.ts'
import type { Session } from '../mixer/session.ts'

/** The `detail` of a `change` event. */
export interface MixerChange {
  /** Such as `ch/drums/level`. */
  readonly address: string
  /** What it is now. */
  readonly value: Value
  /** What caused it: `console` for the visitor, `api` for the page, or another of a `Listener`'s origins. */
  readonly origin: string
}

/** The `detail` of a `transport` event. */
export interface MixerTransport {
  /** Whether the mix is playing. */
  readonly playing: boolean
  /** Whether it loops. */
  readonly loop: boolean
  /** The playhead, in seconds. */
  readonly position: number
  /** The length of the mix, in seconds. */
  readonly duration: number
}

/** The events of `<gangway-mixer>`. All bubble but `error`. */
export interface GangwayMixerEventMap extends Omit<HTMLElementEventMap, 'change' | 'error'> {
  /**
   * The audio of `src` or of the tracks is ready to play, except for files that failed. It fires again for new audio.
   */
  ready: Event
  /** A value has changed, other than by a load or in the transport. */
  change: CustomEvent<MixerChange>
  /** Play, pause, a seek, the loop switch or a new duration; and four times a second in play. */
  transport: CustomEvent<MixerTransport>
  /** Something failed. The `message` names it and says why. A track that failed gets one of its own too. */
  error: ErrorEvent
}

const TICKS_PER_SECOND = 4

export function emit(host: Element, type: string, detail?: object): void {
  host.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }))
}

/** Dispatches a session's changes, transport state and errors as DOM events, until the session is disposed of. */
export function relayEvents(
  host: Element,
  session: Session,
  tracksOf: (problem: Problem) => Element[],
): void {
  const { playing, loop, seconds, lengthSeconds } = session.transport
  // A listener may call the mixer, so it must not run in the middle of an update.
  const defer = (send: () => void): void => queueMicrotask(() => session.disposeSignal.aborted || send())

  session.subscribe('#', (address, value, origin) => {
    if (origin !== 'load' && parseAddress(address)!.kind !== 'transport')
      emit(host, 'change', { address, value, origin })
  })

  const transport = computed(() => {
    const place = playing.value ? Math.floor(seconds.value * TICKS_PER_SECOND) : seconds.value
    return [playing.value, loop.value, lengthSeconds.value, place].join()
  })
  let lastEmitted = transport.peek()
  const stopTransport = transport.subscribe(() =>
    defer(() => {
      if (lastEmitted === transport.peek()) return
      lastEmitted = transport.peek()
      emit(host, 'transport', {
        playing: playing.peek(),
        loop: loop.peek(),
        position: seconds.peek(),
        duration: lengthSeconds.peek(),
      } satisfies MixerTransport)
    }),
  )

  const seen = new WeakSet<Problem>()
  const stopProblems = session.problems.list.subscribe((problems) => {
    for (const problem of problems.filter((each) => !each.warning && !seen.has(each))) {
      const message = `${problem.name}: ${problem.reason}`
      seen.add(problem)
      defer(() => {
        // It does not bubble, or it would reach `window.onerror`.
        for (const target of [...tracksOf(problem), host])
          target.dispatchEvent(new ErrorEvent('error', { message, error: new Error(message) }))
      })
    }
  })

  session.disposeSignal.addEventListener('abort', () => {
    stopTransport()
    stopProblems()
  })
}
