import type { PanelLink } from '../widgets/panel/panel-link.ts'

const BEAT_SECONDS = 0.5
const BEAT_PEAKS_DB = [-1, -9, -4, -12, -2, -7, -15, -8]
const DECAY_DB_PER_BEAT = 20

/** The simulated peak level of a drum loop that swells and fades. No audio is produced. */
function peakAt(seconds: number, bar: number): number {
  const beats = seconds / BEAT_SECONDS
  const hitDb = BEAT_PEAKS_DB[(Math.floor(beats) + 2 * bar) % BEAT_PEAKS_DB.length]!
  const swellDb = -3 * (1 - Math.cos(seconds / 2))
  return 10 ** ((hitDb + swellDb - DECAY_DB_PER_BEAT * (beats % 1)) / 20)
}

/** A `PanelLink` that links no values, and feeds any meter whose path begins with `signal/`. */
export function testSignal(isRunning: () => boolean): PanelLink {
  const nothing = (): void => {}
  function read(peaks: Float32Array): void {
    const seconds = isRunning() ? performance.now() / 1000 : 0
    for (let bar = 0; bar < peaks.length; bar++) peaks[bar] = peakAt(seconds, bar)
  }
  return {
    find: () => undefined,
    set: nothing,
    subscribe: () => nothing,
    beginGesture: () => ({ set: nothing, end: nothing }),
    meter: (path) => (path.startsWith('signal/') ? { bars: 2, read, close: nothing } : undefined),
  }
}
