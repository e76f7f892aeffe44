import { CONTROL_FRAMES, SAMPLE_RATE, toFrames } from './signal.ts'

/** Chorus: adds a copy whose delay drifts between 7 and 13 ms. Call it with two rates for left and right. */
export function chorus(dry: Float32Array, rateHz: number): Float32Array {
  const delayAt = (frame: number): number =>
    SAMPLE_RATE * (0.01 + 0.003 * Math.sin((2 * Math.PI * rateHz * frame) / SAMPLE_RATE))
  const signal = dry.slice()
  for (let start = toFrames(0.014); start < dry.length; start += CONTROL_FRAMES) {
    const end = Math.min(start + CONTROL_FRAMES, dry.length)
    let position = start - delayAt(start)
    const speed = (end - delayAt(end) - position) / (end - start)
    for (let i = start; i < end; i++, position += speed) {
      const whole = position | 0
      signal[i]! += 0.7 * (dry[whole]! + (position - whole) * (dry[whole + 1]! - dry[whole]!))
    }
  }
  return signal
}

/** Adds repeats, in place, each duller than the last. */
export function echo(signal: Float32Array, delaySeconds: number, feedback: number): Float32Array {
  const delayFrames = toFrames(delaySeconds)
  let dulled = 0
  for (let i = delayFrames; i < signal.length; i++) {
    dulled += 0.3 * (signal[i - delayFrames]! - dulled)
    signal[i]! += feedback * dulled
  }
  return signal
}

/** Delay lengths in frames: primes, so that their echoes seldom coincide. */
const DIFFUSERS = [211, 587] as const
const LINES = [1693, 2239, 2857, 3571] as const
const RING_MASK = 4095

/** Adds a hall, in place: two allpasses into four delay lines joined by a Hadamard matrix. */
export function reverb(signal: Float32Array, rt60Seconds: number, wet: number): Float32Array {
  const ring = (): Float64Array => new Float64Array(RING_MASK + 1)
  const [early, late, lineA, lineB, lineC, lineD] = [ring(), ring(), ring(), ring(), ring(), ring()]
  const [earlyFrames, lateFrames] = DIFFUSERS
  const [framesA, framesB, framesC, framesD] = LINES
  const meanFrames = (framesA + framesB + framesC + framesD) / 4
  const feedback = 0.5 * 0.001 ** (meanFrames / toFrames(rt60Seconds))
  let c = 0
  let d = 0
  for (let i = 0; i < signal.length; i++) {
    const now = i & RING_MASK
    const earlyOut = early[(i - earlyFrames) & RING_MASK]!
    const lateOut = late[(i - lateFrames) & RING_MASK]!
    early[now] = signal[i]! + 0.6 * earlyOut
    late[now] = earlyOut - 0.6 * early[now] + 0.6 * lateOut
    const diffused = lateOut - 0.6 * late[now]
    const a = lineA[(i - framesA) & RING_MASK]!
    const b = lineB[(i - framesB) & RING_MASK]!
    // Two of the delay lines are low-passed, to model the damping of air and walls.
    c += 0.5 * (lineC[(i - framesC) & RING_MASK]! - c)
    d += 0.5 * (lineD[(i - framesD) & RING_MASK]! - d)
    lineA[now] = diffused + feedback * (a + b + c + d)
    lineB[now] = diffused + feedback * (a - b + c - d)
    lineC[now] = diffused + feedback * (a + b - c - d)
    lineD[now] = diffused + feedback * (a - b - c + d)
    signal[i]! += wet * 0.25 * (a - b + c + d)
  }
  return signal
}
