// A feedback delay network of 16 delay lines: eight for each side, four to a SIMD vector. Pointers are in bytes.
// engine/inserts/reverb-tank.ts sets the tank up. Gains are read from a GainTable, as in effect.as.ts.

const BLOCK_BYTES: usize = 512
const STEP: usize = 1024
const SILENCE_LEVEL: f32 = 3e-8
const FLUSH_LEVEL: f32 = 1e-15

// Byte offsets in the tank. TARGET_LENGTH is the length that the longest line should have. The others are set once.
const TARGET_LENGTH: usize = 0
const DEPTH: usize = 4
const LINE_MASK: usize = 8
const DIFFUSER_MASK: usize = 12
const FADE_STEP: usize = 16
const RATIOS: usize = 64
const RATES: usize = 128
/** For each diffuser stage, 16 delays and then 16 signs. */
const STAGES: usize = 192
const STAGE_COUNT = 3
/** The output taps: for each speaker, 16 delays and then 16 signs. */
const TAPS: usize = 576
// The state, which a reset clears. The diffusers' ring buffers are interleaved, and the delay lines follow one by one.
const LENGTH: usize = 4096
const CLOCK: usize = 4104
/** While the size crossfades: the previous length, and its share of the output. */
const OLD_LENGTH: usize = 4108
const OLD_SHARE: usize = 4112
const FILTERS: usize = 4160
const FED: usize = 4224
const RETURNED: usize = 4288
const DIFFUSERS: usize = 4352
/** Each line is followed by a copy of its start, so that a vector can be read across the point where the ring wraps. */
const GUARD_FRAMES = 16

const EIGHTH_ROOT: f32 = 0.35355339
/** Each pass rotates the two sides into one another by this angle, so that a tail spreads out from where it began. */
const CROSS_SIN: f32 = 0.4
const CROSS_COS: f32 = 0.91651514
/**
 * A small change of length slides by SLIDE each frame, which bends the pitch a few cents. A change of more than
 * NEAR_SHARE of the length is crossfaded.
 */
const SLIDE: f64 = 0.002
const NEAR_SHARE: f64 = 0.03

function above(samples: v128, level: f32): v128 {
  return f32x4.gt(f32x4.abs(samples), f32x4.splat(level))
}

function gainsAt(gains: usize, frame: v128): v128 {
  return f32x4.add(v128.load(gains), f32x4.mul(v128.load(gains, STEP), frame))
}

function gainOver(gain: usize, frames: v128): v128 {
  return f32x4.add(v128.load32_splat(gain), f32x4.mul(v128.load32_splat(gain, STEP), frames))
}

function scaled(samples: v128, gain: f32): v128 {
  return f32x4.mul(samples, f32x4.splat(gain))
}

function lineAt(tank: usize, line: i32): usize {
  const diffuserBytes = (STAGE_COUNT * (load<i32>(tank, DIFFUSER_MASK) + 1)) << 6
  return tank + DIFFUSERS + diffuserBytes + ((line * (load<i32>(tank, LINE_MASK) + 1 + GUARD_FRAMES)) << 2)
}

function butterflies(a: v128): v128 {
  const b = f32x4.add(v128.shuffle<f32>(a, a, 1, 0, 3, 2), f32x4.mul(a, f32x4(1, -1, 1, -1)))
  return f32x4.add(v128.shuffle<f32>(b, b, 2, 3, 0, 1), f32x4.mul(b, f32x4(1, 1, -1, -1)))
}

/** Mixes a side's eight values by a Hadamard matrix, which spreads each over all eight and preserves the energy. */
function hadamard(into: usize, first: v128, second: v128): void {
  v128.store(into, scaled(butterflies(f32x4.add(first, second)), EIGHTH_ROOT))
  v128.store(into, scaled(butterflies(f32x4.sub(first, second)), EIGHTH_ROOT), 16)
}

/** Reads four adjacent channels of a diffuser's ring buffer, each at its own delay and with its own sign. */
function gather(ring: usize, mask: i32, clock: i32, table: usize): v128 {
  const at = i32x4.shl(v128.and(i32x4.sub(i32x4.splat(clock), v128.load(table)), i32x4.splat(mask)), 6)
  let samples = v128.load32_zero(ring + i32x4.extract_lane(at, 0))
  samples = v128.load32_lane(ring + i32x4.extract_lane(at, 1), samples, 1, 4)
  samples = v128.load32_lane(ring + i32x4.extract_lane(at, 2), samples, 2, 8)
  samples = v128.load32_lane(ring + i32x4.extract_lane(at, 3), samples, 3, 12)
  return f32x4.mul(samples, v128.load(table, 64))
}

/** Turns a sample into 512 echoes on each of its side's lines. The diffuser has no feedback, so it cannot ring. */
function diffuse(tank: usize, side: i32, clock: i32, sample: f32): void {
  const mask = load<i32>(tank, DIFFUSER_MASK)
  const fed = tank + FED + (side << 5)
  v128.store(fed, f32x4.splat(sample * EIGHTH_ROOT))
  v128.store(fed, f32x4.splat(sample * EIGHTH_ROOT), 16)
  for (let stage = 0; stage < STAGE_COUNT; stage++) {
    const ring = tank + DIFFUSERS + ((stage * (mask + 1)) << 6) + (side << 5)
    const table = tank + STAGES + (stage << 7) + (side << 5)
    v128.store(ring + ((clock & mask) << 6), v128.load(fed))
    v128.store(ring + ((clock & mask) << 6), v128.load(fed, 16), 16)
    hadamard(fed, gather(ring, mask, clock, table), gather(ring + 16, mask, clock, table + 16))
  }
}

/** Reads the outputs of four delay lines. The interpolation is cubic, because linear would shorten long decays. */
function readLines(lines: usize, stride: usize, mask: i32, clock: i32, lengths: v128): v128 {
  const whole = f32x4.ceil(lengths)
  const at = i32x4.shl(
    v128.and(i32x4.sub(i32x4.splat(clock - 1), i32x4.trunc_sat_f32x4_s(whole)), i32x4.splat(mask)),
    2,
  )
  const a = v128.load(lines + i32x4.extract_lane(at, 0))
  const b = v128.load(lines + stride + i32x4.extract_lane(at, 1))
  const c = v128.load(lines + 2 * stride + i32x4.extract_lane(at, 2))
  const d = v128.load(lines + 3 * stride + i32x4.extract_lane(at, 3))
  const earlyAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5)
  const earlyCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5)
  const lateAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7)
  const lateCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7)
  const y0 = v128.shuffle<f32>(earlyAb, earlyCd, 0, 1, 4, 5)
  const y1 = v128.shuffle<f32>(earlyAb, earlyCd, 2, 3, 6, 7)
  const y2 = v128.shuffle<f32>(lateAb, lateCd, 0, 1, 4, 5)
  const y3 = v128.shuffle<f32>(lateAb, lateCd, 2, 3, 6, 7)
  // The Lagrange polynomial through the four samples, from y1 at t = 0 to y2 at t = 1.
  const t = f32x4.sub(whole, lengths)
  const square = f32x4.sub(scaled(f32x4.add(y0, y2), 0.5), y1)
  const cube = f32x4.add(scaled(f32x4.sub(y3, y0), 1.0 / 6), scaled(f32x4.sub(y1, y2), 0.5))
  const slope = f32x4.sub(scaled(f32x4.sub(y2, y0), 0.5), cube)
  return f32x4.add(y1, f32x4.mul(t, f32x4.add(slope, f32x4.mul(t, f32x4.add(square, f32x4.mul(t, cube))))))
}

/** An approximate sine, from −1 to 1. One cycle of phase is the whole range of a 32-bit integer. */
function lfo(phases: v128): v128 {
  const x = scaled(f32x4.convert_i32x4_s(phases), 1.0 / 2147483648.0)
  return scaled(f32x4.mul(x, f32x4.sub(f32x4.splat(1), f32x4.abs(x))), 4)
}

/** Sums the speakers into two sides. Each speaker has four gains: into the left and right sides, and out of them. */
export function downmixToSides(planes: usize, count: i32, sides: usize, frames: i32, gains: usize): void {
  for (let frame = 0; frame < frames; frame += 4) {
    const index = f32x4.add(f32x4.splat(f32(frame)), f32x4(0, 1, 2, 3))
    for (let side = 0; side < 2; side++) {
      let sum = f32x4.splat(0)
      for (let plane = 0; plane < count; plane++) {
        const samples = v128.load(planes + plane * BLOCK_BYTES + (frame << 2))
        sum = f32x4.add(sum, f32x4.mul(samples, gainOver(gains + (plane << 4) + (side << 2), index)))
      }
      v128.store(sides + side * BLOCK_BYTES + (frame << 2), sum)
    }
  }
}

/**
 * Feeds the two sides into the network and runs it. `gains` has each line's gain, then each line's damping pole.
 * Returns whether the lines hold audible signal.
 */
export function runNetwork(tank: usize, sides: usize, frames: i32, gains: usize): bool {
  const mask = load<i32>(tank, LINE_MASK)
  const lines = lineAt(tank, 0)
  const stride = lineAt(tank, 1) - lines
  const targetLength = f64(load<f32>(tank, TARGET_LENGTH))
  let length = load<f64>(tank, LENGTH)
  let clock = load<i32>(tank, CLOCK)
  let oldLength = load<f32>(tank, OLD_LENGTH)
  let oldShare = load<f32>(tank, OLD_SHARE)
  let audible = i32x4.splat(0)
  if (length === 0) length = targetLength
  for (let frame = 0; frame < frames; frame++, clock++) {
    const now = f32x4.splat(f32(frame))
    if (oldShare > 0) oldShare -= load<f32>(tank, FADE_STEP)
    else if (abs(targetLength - length) < NEAR_SHARE * length)
      length += max(-SLIDE, min(SLIDE, targetLength - length))
    else {
      oldLength = f32(length)
      oldShare = 1
      length = targetLength
    }
    for (let quad = 0; quad < 4; quad++) {
      const own = tank + (quad << 4)
      const phases = i32x4.mul(v128.load(own, RATES), i32x4.splat(clock))
      const modulation = scaled(lfo(phases), load<f32>(tank, DEPTH))
      const ratios = v128.load(own, RATIOS)
      const four = lines + 4 * quad * stride
      let ends = readLines(four, stride, mask, clock, f32x4.add(scaled(ratios, f32(length)), modulation))
      if (oldShare > 0) {
        const old = readLines(four, stride, mask, clock, f32x4.add(scaled(ratios, oldLength), modulation))
        ends = f32x4.add(ends, scaled(f32x4.sub(old, ends), oldShare))
      }
      const pole = gainsAt(gains + 64 + (quad << 4), now)
      const damped = f32x4.add(ends, f32x4.mul(f32x4.sub(v128.load(own, FILTERS), ends), pole))
      const kept = v128.and(damped, above(damped, FLUSH_LEVEL))
      v128.store(own, kept, FILTERS)
      v128.store(own, f32x4.mul(kept, gainsAt(gains + (quad << 4), now)), RETURNED)
    }
    for (let side = 0; side < 2; side++) {
      const returned = tank + RETURNED + (side << 5)
      hadamard(returned, v128.load(returned), v128.load(returned, 16))
      diffuse(tank, side, clock, load<f32>(sides + side * BLOCK_BYTES + (frame << 2)))
    }
    for (let quad = 0; quad < 4; quad++) {
      const near = scaled(v128.load(tank + (quad << 4), RETURNED), CROSS_COS)
      const far = scaled(v128.load(tank + ((quad ^ 2) << 4), RETURNED), quad < 2 ? CROSS_SIN : -CROSS_SIN)
      const written = f32x4.add(f32x4.add(near, far), v128.load(tank + (quad << 4), FED))
      audible = v128.or(audible, above(written, SILENCE_LEVEL))
      for (let at = clock & mask; at <= mask + GUARD_FRAMES; at += mask + 1) {
        const start = lines + 4 * quad * stride + (at << 2)
        v128.store32_lane(start, written, 0)
        v128.store32_lane(start + stride, written, 1)
        v128.store32_lane(start + 2 * stride, written, 2)
        v128.store32_lane(start + 3 * stride, written, 3)
      }
    }
  }
  store<f64>(tank, length, LENGTH)
  store<f32>(tank, oldLength, OLD_LENGTH)
  store<f32>(tank, oldShare, OLD_SHARE)
  store<i32>(tank, clock, CLOCK)
  return v128.any_true(audible)
}

/**
 * Writes each speaker's wet signal for the frames just run, from its own tap on every line. `gains` is laid out as for
 * `downmixToSides`.
 */
export function readOutputTaps(tank: usize, wet: usize, count: i32, frames: i32, gains: usize): void {
  const mask = load<i32>(tank, LINE_MASK)
  const lines = lineAt(tank, 0)
  const stride = lineAt(tank, 1) - lines
  const start = load<i32>(tank, CLOCK) - frames
  for (let plane = 0; plane < count; plane++) {
    for (let frame = 0; frame < frames; frame += 4) {
      const index = f32x4.add(f32x4.splat(f32(frame)), f32x4(0, 1, 2, 3))
      let both = f32x4.splat(0)
      for (let side = 0; side < 2; side++) {
        let sum = f32x4.splat(0)
        for (let line = side << 3; line < (side + 1) << 3; line++) {
          const tap = tank + TAPS + (plane << 7) + (line << 2)
          const samples = v128.load(lines + line * stride + (((start + frame - load<i32>(tap)) & mask) << 2))
          sum = f32x4.add(sum, f32x4.mul(samples, v128.load32_splat(tap, 64)))
        }
        both = f32x4.add(both, f32x4.mul(sum, gainOver(gains + (plane << 4) + 8 + (side << 2), index)))
      }
      v128.store(wet + plane * BLOCK_BYTES + (frame << 2), both)
    }
  }
}
