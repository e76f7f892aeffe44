// A look-ahead limiter's gain computer and delay. Pointers are in bytes. engine/master/limiter.ts allocates the state.

const BLOCK_BYTES: usize = 512

// Byte offsets of the state's doubles.
const CEILING: usize = 0
const RELEASE: usize = 8
const REDUCTION: usize = 16
const SUM: usize = 24
const SUM_OF_SUMS: usize = 32
const LEAST_GAIN: usize = 40
// Byte offsets of its integers.
const CLOCK: usize = 48
const BOX_AT: usize = 52
/** The interleaved ring buffers of the two box filters (moving averages), followed by the two `slidingMax` queues. */
const BOXES: usize = 64

/** Gain reductions are quantised to whole steps, so that their running sums are exact and return to zero. */
const STEPS: f64 = 1073741824
/** The release aims this far past unity gain, so that it reaches unity in a finite time. */
const OVERSHOOT: f64 = 1e-4
/**
 * No filter of finite length finds the true peaks of content just under the Nyquist frequency. The difference between
 * the two detectors shows how much of that content there is, and two safety margins are taken from it. EXTRAPOLATION
 * times the difference is added where the fine detector reads higher. DISAGREEMENT_MARGIN times the largest recent
 * difference is added everywhere. For a tone near Nyquist, a filter four times as long again finds less than the two
 * margins allow for.
 */
const EXTRAPOLATION: f32 = 0.6
const DISAGREEMENT_MARGIN: f64 = 0.5

/**
 * The maximum of the last `window` values. The queue is a head and a tail index, then `mask + 1` values with their
 * times.
 */
function slidingMax(queue: usize, mask: i32, window: i32, clock: i32, value: f32): f32 {
  let head = load<i32>(queue)
  let tail = load<i32>(queue, 4)
  while (tail !== head && !(load<f32>(queue + (((tail - 1) & mask) << 3), 8) > value)) tail--
  store<f32>(queue + ((tail & mask) << 3), value, 8)
  store<i32>(queue + ((tail & mask) << 3), clock, 12)
  if (clock - load<i32>(queue + ((head & mask) << 3), 12) >= window) head++
  store<i32>(queue, head)
  store<i32>(queue, tail + 1, 4)
  return load<f32>(queue + ((head & mask) << 3), 8)
}

/**
 * Turns the two detectors' peaks into gains, which overwrite `fine`. The reduction is held for `window` frames and then
 * averaged twice over `box` frames, so it is complete `2 × box − 2` frames after the peak that caused it.
 */
export function computeGains(
  state: usize,
  fine: usize,
  coarse: usize,
  frames: i32,
  box: i32,
  window: i32,
  mask: i32,
): void {
  const peaks = state + BOXES + (box << 4)
  const disagreements = peaks + ((mask + 2) << 3)
  const ceiling = load<f64>(state, CEILING)
  const release = load<f64>(state, RELEASE)
  const fullSum = STEPS * f64(box * box)
  let reduction = load<f64>(state, REDUCTION)
  let sum = load<f64>(state, SUM)
  let sumOfSums = load<f64>(state, SUM_OF_SUMS)
  let leastGain = load<f64>(state, LEAST_GAIN)
  let clock = load<i32>(state, CLOCK)
  let boxAt = load<i32>(state, BOX_AT)
  for (let at = 0; at < frames << 2; at += 4) {
    const a = load<f32>(fine + at)
    const b = load<f32>(coarse + at)
    const peak = f64(slidingMax(peaks, mask, window, clock, max(a + EXTRAPOLATION * (a - b), b)))
    const level = peak + DISAGREEMENT_MARGIN * f64(slidingMax(disagreements, mask, window, clock, abs(a - b)))
    clock++
    const needed = level > ceiling ? 1 - ceiling / level : 0
    reduction = max(needed, (reduction + OVERSHOOT) * release - OVERSHOOT)

    const steps = ceil(reduction * STEPS)
    const slot = state + BOXES + (boxAt << 4)
    sum += steps - load<f64>(slot)
    sumOfSums += sum - load<f64>(slot, 8)
    store<f64>(slot, steps)
    store<f64>(slot, sum, 8)
    if (++boxAt === box) boxAt = 0
    const gain = 1 - sumOfSums / fullSum
    if (gain < leastGain) leastGain = gain
    store<f32>(fine + at, f32(gain))
  }
  store<f64>(state, reduction, REDUCTION)
  store<f64>(state, sum, SUM)
  store<f64>(state, sumOfSums, SUM_OF_SUMS)
  store<f64>(state, leastGain, LEAST_GAIN)
  store<i32>(state, clock, CLOCK)
  store<i32>(state, boxAt, BOX_AT)
}

/**
 * Replaces each plane with its delayed signal times the gains, and updates the plane's four peak floats at `peaks`. The
 * result is crossfaded with the direct signal: the limiter's share starts at `fade / fullFade`, and `fade` changes by
 * `slope` each frame.
 */
export function applyGains(
  planes: usize,
  delayed: usize,
  stride: usize,
  count: i32,
  frames: i32,
  gains: usize,
  peaks: usize,
  fade: i32,
  slope: i32,
  fullFade: i32,
): void {
  const one = f32x4.splat(1)
  for (let frame = 0; frame < frames; frame += 4) {
    const index = i32x4.add(i32x4.splat(frame), i32x4(0, 1, 2, 3))
    const inside = i32x4.lt_s(index, i32x4.splat(frames))
    const fades = f32x4.convert_i32x4_s(i32x4.add(i32x4.splat(fade), i32x4.mul(index, i32x4.splat(slope))))
    const share = f32x4.pmin(one, f32x4.pmax(f32x4.splat(0), f32x4.div(fades, f32x4.splat(f32(fullFade)))))
    const gain = f32x4.mul(share, v128.load(gains + (frame << 2)))
    for (let plane = 0; plane < count; plane++) {
      const at = planes + plane * BLOCK_BYTES + (frame << 2)
      const direct = v128.load(at)
      const limited = f32x4.mul(gain, v128.load(delayed + plane * stride + (frame << 2)))
      const result = f32x4.add(limited, f32x4.mul(direct, f32x4.sub(one, share)))
      const peak = peaks + (plane << 4)
      v128.store(at, v128.bitselect(result, direct, inside))
      v128.store(peak, f32x4.pmax(v128.load(peak), v128.and(f32x4.abs(result), inside)))
    }
  }
}
