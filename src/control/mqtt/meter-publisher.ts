import type { MeterTap } from '../../audio/meter-feed.ts'
import { LAYOUTS, MAX_SPEAKERS } from '../../mix/spatial/layouts.ts'
import type { Session } from '../../mixer/session.ts'
import type { Clock } from './clock.ts'
import type { MetersPayload } from './topics.ts'
import type { Wire } from './wire.ts'

const PERIOD_MS = 50
const LOUDNESS_FIGURES = 5

type Taps = readonly (readonly [id: string, tap: MeterTap])[]

/** Publishes levels while the mix plays or they change. Returns the function that stops it. */
export function publishMeters(session: Session, wire: Wire, clock: Clock): () => void {
  const { meters, playing } = session.playback
  const peaks = new Float32Array(MAX_SPEAKERS)
  const master = meters.tap('master')
  let channelTaps: Taps = []
  let busTaps: Taps = []
  let lastText = ''

  function read(tap: MeterTap, bars: number): number[] {
    tap.read(peaks)
    return Array.from(peaks.subarray(0, bars), (peak) => Number(peak.toPrecision(4)))
  }
  function readAll(taps: Taps): MetersPayload['ch'] {
    return Object.fromEntries(taps.map(([id, tap]) => [id, read(tap, 2)]))
  }
  function closeTaps(): void {
    for (const [, tap] of [...channelTaps, ...busTaps]) tap.close()
  }
  const stopFollowing = session.plan.subscribe((plan): void => {
    closeTaps()
    channelTaps = plan!.channels.map(({ id }) => [id, meters.tap(`ch/${id}`)])
    busTaps = plan!.buses.map(({ id }) => [id, meters.tap(`bus/${id}`)])
  })
  const stopTicking = clock.every(PERIOD_MS, (): void => {
    if (wire.congested) return
    const levels: MetersPayload = {
      master: read(master, LAYOUTS[session.plan.peek()!.layout].speakers.length),
      ch: readAll(channelTaps),
      bus: readAll(busTaps),
      loudness: Array.from({ length: LOUDNESS_FIGURES }, (_, index) => {
        const figure = meters.loudness[index]
        return Number.isFinite(figure) ? Number(figure!.toFixed(2)) : null
      }),
    }
    const text = JSON.stringify(levels)
    if (playing.peek() || text !== lastText) wire.send('meters', levels)
    lastText = text
  })
  return (): void => {
    stopTicking()
    stopFollowing()
    closeTaps()
    master.close()
  }
}
