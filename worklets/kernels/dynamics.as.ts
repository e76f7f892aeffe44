// The gate and the compressor. Each works in one block of scratch memory: the planes' level is written there, turned
// into a gain in place, and applied to every plane. SIMD loops round the span outwards to whole vectors.

// Byte offsets in the record that engine/inserts/dynamics.ts writes: doubles, and then the scratch block.
const ATTACK = 0
const RELEASE = 8
/** Each of these settings is followed by its step per frame. AMOUNT fades the whole effect in, from 0 to 1. */
const AMOUNT = 16
const THRESHOLD = 32
const SLOPE = 48
const KNEE = 64
const MAKEUP = 80
const FLOOR = 48
const HOLD = 64
const STEP = 8
/** The compressor's state, in dB. */
const PEAK = 96
const REDUCTION = 104
/** The gate's state: how far it is open, from 0 to 1, and the frames left until it starts to close. */
const OPENNESS = 96
const HOLD_LEFT = 104
/** The lowest gain during the last call, not counting make-up gain. */
const LOWEST = 112
const SCRATCH = 128

const DB_PER_OCTAVE: f32 = 6.0205999
/** An open gate stays open down to 3 dB under its threshold. */
const HYSTERESIS = 0.70794578

/** For the vector at byte `at` of the block, each SIMD lane's frame number, counted from `offset`. */
function timeAt(at: usize, offset: i32): v128 {
  return f32x4.add(f32x4.splat(<f32>((<i32>at >> 2) - offset)), f32x4(0, 1, 2, 3))
}

function setting(field: usize): v128 {
  return f32x4.splat(<f32>load<f64>(field))
}

function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c)
}

/**
 * Splits off the exponent so that the mantissa is within a factor √2 of 1, where the series of 2·atanh converges fast.
 */
function log2(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(<f32>Math.SQRT1_2)), 23)
  const rest = i32x4.sub(x, i32x4.shl(exponent, 23))
  const z = f32x4.div(f32x4.sub(rest, f32x4.splat(1)), f32x4.add(rest, f32x4.splat(1)))
  const square = f32x4.mul(z, z)
  let sum = multiplyAdd(square, f32x4.splat(<f32>(2 / Math.LN2 / 5)), f32x4.splat(<f32>(2 / Math.LN2 / 3)))
  sum = multiplyAdd(square, sum, f32x4.splat(<f32>(2 / Math.LN2)))
  return multiplyAdd(z, sum, f32x4.convert_i32x4_s(exponent))
}

/** A Taylor series about the nearest whole power of two, so that 0 gives exactly 1. */
function exp2(x: v128): v128 {
  // Adding 1.5 × 2²³ leaves the nearest whole number in the low bits.
  const rounder = f32x4.splat(12582912)
  const whole = f32x4.add(x, rounder)
  const rest = f32x4.mul(f32x4.sub(x, f32x4.sub(whole, rounder)), f32x4.splat(<f32>Math.LN2))
  let sum = multiplyAdd(rest, f32x4.splat(1.0 / 24), f32x4.splat(1.0 / 6))
  sum = multiplyAdd(rest, sum, f32x4.splat(0.5))
  sum = multiplyAdd(rest, sum, f32x4.splat(1))
  sum = multiplyAdd(rest, sum, f32x4.splat(1))
  return i32x4.add(sum, i32x4.shl(whole, 23))
}

/** Writes the highest magnitude among the planes at each frame, with a floor of −200 dB. */
function detectLevel(
  scratch: usize,
  planes: usize,
  stride: i32,
  planeCount: i32,
  offset: i32,
  frames: i32,
): void {
  const end = planes + <usize>(planeCount * stride)
  const quietest = f32x4.splat(1e-10)
  for (let at = <usize>((offset & ~3) << 2); at < <usize>((offset + frames) << 2); at += 16) {
    let level = quietest
    for (let plane = planes; plane < end; plane += stride)
      level = f32x4.pmax(level, f32x4.abs(v128.load(plane + at)))
    v128.store(scratch + at, level)
  }
}

function applyGains(
  scratch: usize,
  planes: usize,
  stride: i32,
  planeCount: i32,
  offset: i32,
  frames: i32,
): void {
  const first = <usize>((offset & ~3) << 2)
  const end = <usize>((offset + frames) << 2)
  for (let at = first; at < <usize>(offset << 2); at += 4) store<f32>(scratch + at, 1)
  for (let at = end; at & 15; at += 4) store<f32>(scratch + at, 1)
  for (let plane = planes; plane < planes + <usize>(planeCount * stride); plane += stride) {
    for (let at = first; at < end; at += 16)
      v128.store(plane + at, f32x4.mul(v128.load(plane + at), v128.load(scratch + at)))
  }
}

/** Replaces each level in the scratch block with the gain reduction that the static curve calls for, in dB. */
function applyStaticCurve(record: usize, offset: i32, frames: i32): void {
  const threshold = setting(record + THRESHOLD)
  const thresholdStep = setting(record + THRESHOLD + STEP)
  const slope = setting(record + SLOPE)
  const slopeStep = setting(record + SLOPE + STEP)
  const knee = setting(record + KNEE)
  const kneeStep = setting(record + KNEE + STEP)
  const zero = f32x4.splat(0)
  const half = f32x4.splat(0.5)
  for (let at = <usize>((offset & ~3) << 2); at < <usize>((offset + frames) << 2); at += 16) {
    const time = inline.always(timeAt(at, offset))
    const level = f32x4.pmin(v128.load(record + at, SCRATCH), f32x4.splat(1e10))
    const levelDb = f32x4.mul(inline.always(log2(level)), f32x4.splat(DB_PER_OCTAVE))
    const width = f32x4.pmax(multiplyAdd(kneeStep, time, knee), f32x4.splat(1e-6))
    const past = multiplyAdd(width, half, f32x4.sub(levelDb, multiplyAdd(thresholdStep, time, threshold)))
    const within = f32x4.pmin(f32x4.pmax(past, zero), width)
    const beyond = f32x4.pmax(f32x4.sub(past, width), zero)
    const over = multiplyAdd(f32x4.div(f32x4.mul(within, within), width), half, beyond)
    v128.store(record + at, f32x4.mul(over, multiplyAdd(slopeStep, time, slope)), SCRATCH)
  }
}

/**
 * Smooths the gain reduction, and returns its maximum. A peak follower rises instantly and falls at the release rate.
 * The reduction rises towards it at the attack rate, and falls with it. Holding the peak is what makes a steady tone
 * land on the static curve. It uses doubles because a float stalls short of its target on a long release, and vectors
 * only because their min and max do not branch.
 */
function smooth(record: usize, offset: i32, frames: i32): f64 {
  const attack = v128.load_splat<f64>(record, ATTACK)
  const release = v128.load_splat<f64>(record, RELEASE)
  const attackKept = f64x2.sub(f64x2.splat(1), attack)
  const releaseKept = f64x2.sub(f64x2.splat(1), release)
  let peak = v128.load_zero<f64>(record, PEAK)
  let reduction = v128.load_zero<f64>(record, REDUCTION)
  let highest = f64x2.splat(0)
  const end = record + <usize>((offset + frames) << 2)
  for (let at = record + <usize>(offset << 2); at < end; at += 4) {
    const target = f64x2.promote_low_f32x4(v128.load_zero<f32>(at, SCRATCH))
    peak = f64x2.pmax(target, f64x2.add(f64x2.mul(peak, releaseKept), f64x2.mul(target, release)))
    reduction = f64x2.pmin(peak, f64x2.add(f64x2.mul(reduction, attackKept), f64x2.mul(peak, attack)))
    highest = f64x2.pmax(highest, reduction)
    v128.store_lane<f32>(at, f32x4.demote_f64x2_zero(reduction), 0, SCRATCH)
  }
  const resting = f64x2.extract_lane(peak, 0) < 1e-5
  store<f64>(record, resting ? 0 : f64x2.extract_lane(peak, 0), PEAK)
  store<f64>(record, resting ? 0 : f64x2.extract_lane(reduction, 0), REDUCTION)
  return f64x2.extract_lane(highest, 0)
}

/** Compresses the planes in place. `sidechain` is the address of a plane to detect instead of the signal, or 0. */
export function compress(
  record: usize,
  planes: usize,
  stride: i32,
  planeCount: i32,
  sidechain: usize,
  offset: i32,
  frames: i32,
): void {
  detectLevel(
    record + SCRATCH,
    sidechain ? sidechain : planes,
    stride,
    sidechain ? 1 : planeCount,
    offset,
    frames,
  )
  applyStaticCurve(record, offset, frames)
  const highestDb = <f32>smooth(record, offset, frames)
  const amount = setting(record + AMOUNT)
  const amountStep = setting(record + AMOUNT + STEP)
  const makeup = setting(record + MAKEUP)
  const makeupStep = setting(record + MAKEUP + STEP)
  const one = f32x4.splat(1)
  for (let at = <usize>((offset & ~3) << 2); at < <usize>((offset + frames) << 2); at += 16) {
    const time = inline.always(timeAt(at, offset))
    const gainDb = f32x4.sub(multiplyAdd(makeupStep, time, makeup), v128.load(record + at, SCRATCH))
    const gain = inline.always(exp2(f32x4.mul(gainDb, f32x4.splat(1 / DB_PER_OCTAVE))))
    const share = multiplyAdd(amountStep, time, amount)
    v128.store(record + at, multiplyAdd(gain, share, f32x4.sub(one, share)), SCRATCH)
  }
  applyGains(record + SCRATCH, planes, stride, planeCount, offset, frames)
  const lowest = multiplyAdd(exp2(f32x4.splat(-highestDb / DB_PER_OCTAVE)), amount, f32x4.sub(one, amount))
  store<f64>(record, f32x4.extract_lane(lowest, 0), LOWEST)
}

/** Gates the planes in place. */
export function gate(
  record: usize,
  planes: usize,
  stride: i32,
  planeCount: i32,
  offset: i32,
  frames: i32,
): void {
  detectLevel(record + SCRATCH, planes, stride, planeCount, offset, frames)
  const attack = load<f64>(record, ATTACK)
  const release = load<f64>(record, RELEASE)
  const hold = <i32>load<f64>(record, HOLD)
  let amount = load<f64>(record, AMOUNT)
  let threshold = load<f64>(record, THRESHOLD)
  let floor = load<f64>(record, FLOOR)
  let openness = load<f64>(record, OPENNESS)
  let holdLeft = <i32>load<f64>(record, HOLD_LEFT)
  let lowest: f32 = 1
  const end = record + <usize>((offset + frames) << 2)
  for (let at = record + <usize>(offset << 2); at < end; at += 4) {
    const overThreshold = <f64>load<f32>(at, SCRATCH) >= (holdLeft ? threshold * HYSTERESIS : threshold)
    holdLeft = select(hold + 1, max(holdLeft - 1, 0), overThreshold)
    openness = holdLeft ? openness * (1 - attack) + attack : openness * (1 - release)
    const gain = <f32>(1 - amount * (1 - floor) * (1 - openness))
    store<f32>(at, gain, SCRATCH)
    if (gain < lowest) lowest = gain
    amount += load<f64>(record, AMOUNT + STEP)
    threshold += load<f64>(record, THRESHOLD + STEP)
    floor += load<f64>(record, FLOOR + STEP)
  }
  store<f64>(record, openness < 1e-7 ? 0 : openness, OPENNESS)
  store<f64>(record, holdLeft, HOLD_LEFT)
  store<f64>(record, lowest, LOWEST)
  if (lowest < 1) applyGains(record + SCRATCH, planes, stride, planeCount, offset, frames)
}
