import type { MeterTap } from '../../mix/meter-taps.ts'
import { ownerPath } from '../../mix/parameters/builders.ts'
import { LAYOUTS, MAX_SPEAKERS } from '../../mix/spatial/layouts.ts'
import type { MixClient, MixOutline } from '../../mixer/client.ts'
import type { BackgroundTimers } from './background-timers.ts'
import type { BrokerConnection } from './broker-connection.ts'
import type { MetersPayload } from './topics.ts'

const PERIOD_MS = 50
const LOUDNESS_VALUES = 5

type Taps = readonly (readonly [id: string, tap: MeterTap])[]

/** Publishes levels while the mix plays or they change. Returns the function that stops it. */
export function publishMeters(
  client: MixClient,
  connection: BrokerConnection,
  timers: BackgroundTimers,
): () => void {
  const { meters, outline, mix, transport } = client
  const peaks = new Float32Array(MAX_SPEAKERS)
  const master = meters.tap('master')
  let channelTaps: Taps = []
  let busTaps: Taps = []
  let tappedOutline: MixOutline | undefined
  let lastText = ''

  function read(tap: MeterTap, bars: number): number[] {
    tap.read(peaks)
    return Array.from(peaks.subarray(0, bars), (peak) => Number(peak.toPrecision(4)))
  }
  function readAll(taps: Taps): MetersPayload['ch'] {
    return Object.fromEntries(taps.map(([id, tap]) => [id, read(tap, 2)]))
  }
  /** Reuses the taps of strips that are still in the mix, so that their peaks are not lost. */
  function updateTaps(kind: 'ch' | 'bus', old: Taps, strips: ReadonlyMap<string, unknown>): Taps {
    const kept = new Map(old)
    for (const [id, tap] of old) if (!strips.has(id)) tap.close()
    return [...strips.keys()].map((id) => [id, kept.get(id) ?? meters.tap(ownerPath(kind, id))])
  }
  function followStrips(): void {
    if (tappedOutline === outline.peek()) return
    tappedOutline = outline.peek()
    channelTaps = updateTaps('ch', channelTaps, mix.peek().channels)
    busTaps = updateTaps('bus', busTaps, mix.peek().buses)
  }
  followStrips()
  const stopTicking = timers.every(PERIOD_MS, (): void => {
    if (connection.congested) return
    followStrips()
    const levels: MetersPayload = {
      master: read(master, LAYOUTS[outline.peek().layout].speakers.length),
      ch: readAll(channelTaps),
      bus: readAll(busTaps),
      loudness: Array.from({ length: LOUDNESS_VALUES }, (_, index) => {
        const value = meters.loudness[index]
        return Number.isFinite(value) ? Number(value!.toFixed(2)) : null
      }),
    }
    const text = JSON.stringify(levels)
    if (transport.playing.peek() || text !== lastText) connection.publish('meters', levels)
    lastText = text
  })
  return (): void => {
    stopTicking()
    for (const [, tap] of [...channelTaps, ...busTaps]) tap.close()
    master.close()
  }
}
