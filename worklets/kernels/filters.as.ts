// Trapezoidal state-variable filters. A float32 direct-form biquad drifts at low frequencies, and thumps when its
// coefficients move; this form does neither.
//
// A vector holds four filter stages in series, with the first in its highest SIMD lane. Each stage runs one frame
// behind the one before it, so that all four step at once. This pipeline is filled and drained within each call, so it
// adds no latency.

// Byte offsets in a stage's record, as engine/inserts/equaliser.ts writes it. Each value is followed by its change per
// frame: relative for TUNING and DAMPING, and absolute for the three gains, which are stored minus one.
const TUNING = 0
const DAMPING = 8
const LOW = 16
const MIDDLE = 24
const HIGH = 32
const CHANGE = 4
const STATE = 40

const STAGGER = 3

/** −240 dB. A state this small is flushed to zero, long before it becomes denormal and slow. */
const FLUSH_LEVEL: f32 = 1e-12

function gather(a: usize, b: usize, c: usize, d: usize, field: usize): v128 {
  const last = v128.load_lane<f32>(c + field, v128.load_zero<f32>(d + field), 1)
  return v128.load_lane<f32>(a + field, v128.load_lane<f32>(b + field, last, 2), 3)
}

function scatter(a: usize, b: usize, c: usize, d: usize, field: usize, values: v128): void {
  v128.store_lane<f32>(a + field, values, 3)
  v128.store_lane<f32>(b + field, values, 2)
  v128.store_lane<f32>(c + field, values, 1)
  v128.store_lane<f32>(d + field, values, 0)
}

/**
 * Stores one plane's filter state, zeroing stages that have decayed or overflowed. Returns whether any state is left.
 */
function storeState(a: usize, b: usize, c: usize, d: usize, field: usize, band: v128, low: v128): bool {
  const size = f32x4.add(f32x4.abs(band), f32x4.abs(low))
  const alive = v128.and(f32x4.gt(size, f32x4.splat(FLUSH_LEVEL)), f32x4.lt(size, f32x4.splat(Infinity)))
  // With a constant (DC) input the band-pass state decays while the low-pass state does not, so flush it separately.
  const bandAlive = v128.and(alive, f32x4.gt(f32x4.abs(band), f32x4.splat(FLUSH_LEVEL * FLUSH_LEVEL)))
  inline.always(scatter(a, b, c, d, field, v128.and(band, bandAlive)))
  inline.always(scatter(a, b, c, d, field + 4, v128.and(low, alive)))
  return v128.any_true(alive)
}

/**
 * The next inputs of the pipeline: each stage takes the last output of the one before it, and the first a new sample.
 */
function shiftIn(outputs: v128, sample: usize): v128 {
  return v128.shuffle<f32>(outputs, v128.load_splat<f32>(sample), 1, 2, 3, 4)
}

function dot(a: v128, x: v128, b: v128, y: v128): v128 {
  return f32x4.add(f32x4.mul(a, x), f32x4.mul(b, y))
}

/**
 * The stages' outputs. The three weights are read from memory: in registers they would push out the filter state, which
 * is slower.
 */
function mixFrom(weights: usize, input: v128, band: v128, low: v128): v128 {
  const fromState = inline.always(dot(v128.load(weights, 16), band, v128.load(weights, 32), low))
  return f32x4.add(f32x4.mul(v128.load(weights), input), fromState)
}

/** Filters two planes at once, so that the CPU can overlap their arithmetic. The two may be the same plane. */
function filterPair(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  scratch: usize,
  planes: usize,
  stride: i32,
  plane: i32,
  other: i32,
  frames: i32,
): bool {
  const left = planes + <usize>(plane * stride)
  const right = planes + <usize>(other * stride)
  const leftState = <usize>(STATE + 8 * plane)
  const rightState = <usize>(STATE + 8 * other)
  const one = f32x4.splat(1)
  const tuning = inline.always(gather(a, b, c, d, TUNING))
  const damping = inline.always(gather(a, b, c, d, DAMPING))
  const low = inline.always(gather(a, b, c, d, LOW))
  const middle = inline.always(gather(a, b, c, d, MIDDLE))
  const high = inline.always(gather(a, b, c, d, HIGH))
  const tuningRise = inline.always(gather(a, b, c, d, TUNING + CHANGE))
  const dampingRise = inline.always(gather(a, b, c, d, DAMPING + CHANGE))
  const lowStep = inline.always(gather(a, b, c, d, LOW + CHANGE))
  const middleStep = inline.always(gather(a, b, c, d, MIDDLE + CHANGE))
  const highStep = inline.always(gather(a, b, c, d, HIGH + CHANGE))
  const steps = v128.or(v128.or(lowStep, middleStep), highStep)
  const constant = !v128.any_true(v128.or(v128.or(tuningRise, dampingRise), steps))
  let leftBand = inline.always(gather(a, b, c, d, leftState))
  let leftLow = inline.always(gather(a, b, c, d, leftState + 4))
  let rightBand = inline.always(gather(a, b, c, d, rightState))
  let rightLow = inline.always(gather(a, b, c, d, rightState + 4))
  let leftOut = f32x4.splat(0)
  let rightOut = leftOut
  let g = tuning
  let k = damping
  let decay = one
  let cross = one
  let leak = one

  for (let step = 0; step < frames + STAGGER; step++) {
    const frame = i32x4.add(i32x4.splat(step), i32x4(-3, -2, -1, 0))
    const inside = i32x4.lt_u(frame, i32x4.splat(frames))
    if (!constant || step === 0) {
      const time = f32x4.convert_i32x4_s(frame)
      const highGain = f32x4.add(high, f32x4.mul(highStep, time))
      const bandMix = f32x4.mul(k, f32x4.sub(f32x4.add(middle, f32x4.mul(middleStep, time)), highGain))
      const lowMix = f32x4.sub(f32x4.add(low, f32x4.mul(lowStep, time)), highGain)

      // The solution of the filter's delay-free loop, multiplied out to keep the chains of dependent operations short.
      const loop = f32x4.mul(g, f32x4.add(g, k))
      const a1 = f32x4.div(one, f32x4.add(one, loop))
      const a2 = f32x4.mul(g, a1)
      const a3 = f32x4.mul(g, a2)
      decay = f32x4.sub(one, f32x4.mul(f32x4.add(loop, loop), a1))
      cross = f32x4.add(a2, a2)
      leak = f32x4.add(a3, a3)
      const direct = inline.always(dot(bandMix, a2, lowMix, a3))
      v128.store(scratch, f32x4.add(f32x4.add(one, highGain), direct))
      v128.store(scratch, inline.always(dot(bandMix, a1, lowMix, a2)), 16)
      v128.store(scratch, f32x4.sub(lowMix, direct), 32)
    }

    // A fast path for the general step below, used while the settings are constant and the pipeline is full.
    if (constant && step === STAGGER && step < frames) {
      const end = left + <usize>((frames - STAGGER) << 2)
      for (let l = left, r = right; l < end; l += 4, r += 4) {
        const leftIn = inline.always(shiftIn(leftOut, l + 4 * STAGGER))
        leftOut = inline.always(mixFrom(scratch, leftIn, leftBand, leftLow))
        v128.store_lane<f32>(l, leftOut, 0)
        const leftGap = f32x4.sub(leftIn, leftLow)
        leftLow = f32x4.add(leftLow, inline.always(dot(cross, leftBand, leak, leftGap)))
        leftBand = inline.always(dot(decay, leftBand, cross, leftGap))
        const rightIn = inline.always(shiftIn(rightOut, r + 4 * STAGGER))
        rightOut = inline.always(mixFrom(scratch, rightIn, rightBand, rightLow))
        v128.store_lane<f32>(r, rightOut, 0)
        const rightGap = f32x4.sub(rightIn, rightLow)
        rightLow = f32x4.add(rightLow, inline.always(dot(cross, rightBand, leak, rightGap)))
        rightBand = inline.always(dot(decay, rightBand, cross, rightGap))
      }
      step = frames - 1
      continue
    }

    const read = <usize>(min(step, frames - 1) << 2)
    const leftIn = inline.always(shiftIn(leftOut, left + read))
    const leftGap = f32x4.sub(leftIn, leftLow)
    leftOut = inline.always(mixFrom(scratch, leftIn, leftBand, leftLow))
    leftLow = f32x4.add(leftLow, v128.and(inline.always(dot(cross, leftBand, leak, leftGap)), inside))
    leftBand = v128.bitselect(inline.always(dot(decay, leftBand, cross, leftGap)), leftBand, inside)
    const rightIn = inline.always(shiftIn(rightOut, right + read))
    const rightGap = f32x4.sub(rightIn, rightLow)
    rightOut = inline.always(mixFrom(scratch, rightIn, rightBand, rightLow))
    rightLow = f32x4.add(rightLow, v128.and(inline.always(dot(cross, rightBand, leak, rightGap)), inside))
    rightBand = v128.bitselect(inline.always(dot(decay, rightBand, cross, rightGap)), rightBand, inside)
    if (step >= STAGGER) {
      v128.store_lane<f32>(left + <usize>((step - STAGGER) << 2), leftOut, 0)
      v128.store_lane<f32>(right + <usize>((step - STAGGER) << 2), rightOut, 0)
    }
    g = f32x4.add(g, f32x4.mul(g, v128.and(tuningRise, inside)))
    k = f32x4.add(k, f32x4.mul(k, v128.and(dampingRise, inside)))
  }
  const leftRings = storeState(a, b, c, d, leftState, leftBand, leftLow)
  return storeState(a, b, c, d, rightState, rightBand, rightLow) || leftRings
}

/** Filters planes in place through the stages whose records are at a, b, c and d. Returns whether any still rings. */
export function filter(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  scratch: usize,
  planes: usize,
  stride: i32,
  planeCount: i32,
  frames: i32,
): bool {
  let ringing = false
  for (let plane = 0; plane < planeCount; plane += 2) {
    if (filterPair(a, b, c, d, scratch, planes, stride, plane, min(plane + 1, planeCount - 1), frames))
      ringing = true
  }
  return ringing
}
