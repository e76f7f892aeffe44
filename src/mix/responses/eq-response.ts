export interface Filter {
  readonly type: 'bell' | 'lowshelf' | 'highshelf' | 'highpass'
  readonly frequencyHz: number
  /** A high-pass has none, and ignores it. */
  readonly gainDb: number
  /** The strip's high-pass has √½. */
  readonly q: number
}

/** The highest filter frequency, as a fraction of the sample rate. At 0.5 (Nyquist), a filter would be unstable. */
export const MAX_FREQUENCY_FRACTION = 0.49

/** The gain of one of a strip's filters: the Audio EQ Cookbook's prototype, through the bilinear transform. */
export function eqResponseDb(filter: Filter, atHz: number, sampleRate: number): number {
  const { type, frequencyHz, gainDb, q } = filter
  const warped = (hertz: number, limit: number): number =>
    Math.tan(Math.PI * Math.min(hertz / sampleRate, limit))
  const w = warped(atHz, 0.5) / warped(frequencyHz, MAX_FREQUENCY_FRACTION)
  const a = 10 ** (gainDb / 40)
  /** The magnitude of s2·s² + s1·s/Q + s0 at s = jw. */
  const magnitudeDb = (s2: number, s1: number, s0: number): number =>
    20 * Math.log10(Math.hypot(s0 - s2 * w * w, (s1 * w) / q))
  if (type === 'highpass') return magnitudeDb(1, 0, 0) - magnitudeDb(1, 1, 1)
  if (type === 'bell') return magnitudeDb(1, a, 1) - magnitudeDb(1, 1 / a, 1)
  const tiltDb = magnitudeDb(1, Math.sqrt(a), a) - magnitudeDb(a, Math.sqrt(a), 1)
  return gainDb / 2 + (type === 'lowshelf' ? tiltDb : -tiltDb)
}
