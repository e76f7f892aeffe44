// Loudness by ITU-R BS.1770 and its range by EBU Tech 3342. Pointers and strides are in bytes. A power is a weighted
// mean square. The gating is done here too: in JavaScript, code that runs only ten times a second stays unoptimised for
// minutes, and allocates a heap number for every float meanwhile.

const HOPS_PER_SECOND = 100
const MOMENTARY_HOPS = 40
const SHORT_TERM_HOPS = 300
const HOPS_PER_BLOCK = 10
const OFFSET_LU = -0.691
const ABSOLUTE_GATE_LUFS = -70.0
/** The relative gates as power ratios: −10 LU and −20 LU. */
const INTEGRATED_GATE = 0.1
const RANGE_GATE = 0.01
const BINS_PER_LU = 100
const BINS = 100 * BINS_PER_LU
const INAUDIBLE = 1e-20

/**
 * A histogram bin. It keeps the sum of its powers, so its width matters only if a gate or percentile falls inside it.
 */
@unmanaged
class Bin {
  count: f64
  sum: f64
}

/** A histogram's header, which its bins follow. The bins in use are from `first` up to, but not including, `end`. */
@unmanaged
class Histogram {
  count: f64
  sum: f64
  first: i32
  end: i32
}

/**
 * The filter state of two channels, one in each SIMD lane. `x` is the input, `y` the shelf's output and `z` the
 * high-pass's.
 */
@unmanaged
class Pair {
  weight: v128
  x1: v128
  x2: v128
  y1: v128
  y2: v128
  z1: v128
  z2: v128
  energy: v128
}

const HISTOGRAM_BYTES = offsetof<Histogram>() + BINS * offsetof<Bin>()
export const PAIR_BYTES = offsetof<Pair>()
/** Seven doubles: the shelf's b0, b1, b2, a1 and a2, and the high-pass's a1 and a2. */
export const COEFFICIENTS: usize = 1024
/** Five doubles: momentary, short-term, integrated, range and true peak. */
export const RESULTS = COEFFICIENTS + 64
const HOP_ENERGIES = RESULTS + 64
const BLOCKS = HOP_ENERGIES + SHORT_TERM_HOPS * 8
const SHORT_TERMS = BLOCKS + HISTOGRAM_BYTES
/** The pairs come last, each starting with its two weights. */
export const PAIRS = SHORT_TERMS + HISTOGRAM_BYTES

let pairs = 0
let sampleRate: i64 = 0
let hops: i64 = 0
let framesInHop = 0

function pairAt(index: i32): Pair {
  return changetype<Pair>(PAIRS + index * PAIR_BYTES)
}

function binAt(histogram: Histogram, index: i32): Bin {
  return changetype<Bin>(changetype<usize>(histogram) + offsetof<Histogram>() + index * offsetof<Bin>())
}

function lufs(power: f64): f64 {
  return OFFSET_LU + 10 * Math.log10(power)
}

/** Adds a power to the histogram if it passes the absolute gate, and returns whether it did. */
function add(histogram: Histogram, power: f64): bool {
  const aboveLu = lufs(power) - ABSOLUTE_GATE_LUFS
  if (aboveLu <= 0) return false
  const index = min(i32(aboveLu * BINS_PER_LU), BINS - 1)
  binAt(histogram, index).count += 1
  binAt(histogram, index).sum += power
  histogram.first = histogram.count === 0 ? index : min(histogram.first, index)
  histogram.end = max(histogram.end, index + 1)
  histogram.count += 1
  histogram.sum += power
  return true
}

/** The first bin whose mean power is above `gate` times the mean of the whole histogram. */
function firstAbove(histogram: Histogram, gate: f64): i32 {
  const threshold = (gate * histogram.sum) / histogram.count
  let index = histogram.first
  while (binAt(histogram, index).sum <= threshold * binAt(histogram, index).count) index++
  return index
}

function integrated(blocks: Histogram): f64 {
  let count = 0.0
  let sum = 0.0
  for (let index = firstAbove(blocks, INTEGRATED_GATE); index < blocks.end; index++) {
    count += binAt(blocks, index).count
    sum += binAt(blocks, index).sum
  }
  return lufs(sum / count)
}

/** The loudness of the entry that has `rank` entries below it, counting from bin `first`. */
function loudnessAtRank(histogram: Histogram, first: i32, rank: f64): f64 {
  let index = first
  for (let seen = binAt(histogram, index).count; seen <= rank; seen += binAt(histogram, index).count) index++
  return lufs(binAt(histogram, index).sum / binAt(histogram, index).count)
}

function range(shortTerms: Histogram): f64 {
  const first = firstAbove(shortTerms, RANGE_GATE)
  let last = -1.0
  for (let index = first; index < shortTerms.end; index++) last += binAt(shortTerms, index).count
  return (
    loudnessAtRank(shortTerms, first, Math.round(0.95 * last)) -
    loudnessAtRank(shortTerms, first, Math.round(0.1 * last))
  )
}

/**
 * The frame at which a hop starts. At rates such as 22,050 Hz hops differ in length by a frame, so they never drift.
 */
function framesBefore(hop: i64): i64 {
  return (hop * sampleRate) / HOPS_PER_SECOND
}

function powerOfLast(count: i32): f64 {
  let energy = 0.0
  for (let back = 0, slot = i32(hops % SHORT_TERM_HOPS); back < count; back++) {
    slot = (slot === 0 ? SHORT_TERM_HOPS : slot) - 1
    energy += load<f64>(HOP_ENERGIES + (slot << 3))
  }
  return energy / f64(framesBefore(count))
}

/**
 * A mask of the SIMD lanes in which a filter still rings. The others, and NaN, are cleared before they turn denormal.
 */
function ringing(last: v128, before: v128): v128 {
  return f64x2.gt(f64x2.add(f64x2.abs(last), f64x2.abs(before)), f64x2.splat(INAUDIBLE))
}

function takeEnergy(pair: Pair): f64 {
  const shelf = ringing(pair.y1, pair.y2)
  const highPass = ringing(pair.z1, pair.z2)
  pair.y1 = v128.and(pair.y1, shelf)
  pair.y2 = v128.and(pair.y2, shelf)
  pair.z1 = v128.and(pair.z1, highPass)
  pair.z2 = v128.and(pair.z2, highPass)
  const weighted = f64x2.mul(pair.energy, pair.weight)
  pair.energy = f64x2.splat(0)
  const energy = f64x2.extract_lane(weighted, 0) + f64x2.extract_lane(weighted, 1)
  return energy < f64.MAX_VALUE ? energy : 0
}

function endHop(integrating: bool): void {
  let energy = 0.0
  for (let index = 0; index < pairs; index++) energy += takeEnergy(pairAt(index))
  store<f64>(HOP_ENERGIES + (i32(hops++ % SHORT_TERM_HOPS) << 3), energy)
  framesInHop = 0
  const momentary = powerOfLast(MOMENTARY_HOPS)
  const shortTerm = powerOfLast(SHORT_TERM_HOPS)
  store<f64>(RESULTS, lufs(momentary))
  store<f64>(RESULTS, lufs(shortTerm), 8)
  if (hops % HOPS_PER_BLOCK !== 0) return
  const blocks = changetype<Histogram>(BLOCKS)
  const shortTerms = changetype<Histogram>(SHORT_TERMS)
  if (integrating && hops >= MOMENTARY_HOPS && add(blocks, momentary))
    store<f64>(RESULTS, integrated(blocks), 16)
  if (hops >= SHORT_TERM_HOPS && add(shortTerms, shortTerm)) store<f64>(RESULTS, range(shortTerms), 24)
}

/**
 * Whether the filter state and the input are all zero. It reads up to three frames too many, which at worst causes a
 * needless filtering.
 */
function isIdle(pair: Pair, a: usize, b: usize, bytes: usize): bool {
  let bits = v128.or(v128.or(pair.x1, pair.x2), v128.or(v128.or(pair.y1, pair.y2), v128.or(pair.z1, pair.z2)))
  if (v128.any_true(f64x2.abs(bits))) return false
  bits = f32x4.splat(0)
  for (let at: usize = 0; at < bytes; at += 16)
    bits = v128.or(bits, v128.or(v128.load(a + at), v128.load(b + at)))
  return !v128.any_true(f32x4.abs(bits))
}

/**
 * The K-weighting filter. It uses doubles, because at high rates the high-pass's poles are too near to 1 for floats.
 */
function filter(pair: Pair, a: usize, b: usize, bytes: usize): void {
  const b0 = v128.load64_splat(COEFFICIENTS)
  const b1 = v128.load64_splat(COEFFICIENTS, 8)
  const b2 = v128.load64_splat(COEFFICIENTS, 16)
  const a1 = v128.load64_splat(COEFFICIENTS, 24)
  const a2 = v128.load64_splat(COEFFICIENTS, 32)
  const c1 = v128.load64_splat(COEFFICIENTS, 40)
  const c2 = v128.load64_splat(COEFFICIENTS, 48)
  let x1 = pair.x1
  let x2 = pair.x2
  let y1 = pair.y1
  let y2 = pair.y2
  let z1 = pair.z1
  let z2 = pair.z2
  let energy = pair.energy
  for (let at: usize = 0; at < bytes; at += 4) {
    const x = f64x2.promote_low_f32x4(v128.load32_lane(b + at, v128.load32_zero(a + at), 1))
    const fed = f64x2.add(f64x2.mul(b0, x), f64x2.add(f64x2.mul(b1, x1), f64x2.mul(b2, x2)))
    const y = f64x2.sub(f64x2.sub(fed, f64x2.mul(a2, y2)), f64x2.mul(a1, y1))
    const bend = f64x2.sub(f64x2.sub(y, y1), f64x2.sub(y1, y2))
    const z = f64x2.sub(f64x2.sub(bend, f64x2.mul(c2, z2)), f64x2.mul(c1, z1))
    energy = f64x2.add(energy, f64x2.mul(z, z))
    x2 = x1
    x1 = x
    y2 = y1
    y1 = y
    z2 = z1
    z1 = z
  }
  pair.x1 = x1
  pair.x2 = x2
  pair.y1 = y1
  pair.y2 = y2
  pair.z1 = z1
  pair.z2 = z2
  pair.energy = energy
}

export function reset(rate: i32, pairCount: i32): void {
  sampleRate = rate
  pairs = pairCount
  hops = 0
  framesInHop = 0
  memory.fill(RESULTS, 0, PAIRS - RESULTS)
  for (let index = 0; index < pairs; index++) memory.fill(PAIRS + index * PAIR_BYTES + 16, 0, PAIR_BYTES - 16)
  for (let result = 0; result < 3; result++) store<f64>(RESULTS + (result << 3), lufs(0))
}

/** Measures two planes for each pair. If `integrating` is false, integrated loudness is not updated. */
export function measure(planes: usize, stride: usize, frames: i32, integrating: bool): void {
  for (let done = 0; done < frames; ) {
    const hopFrames = i32(framesBefore(hops + 1) - framesBefore(hops))
    const count = min(frames - done, hopFrames - framesInHop)
    for (let index = 0; index < pairs; index++) {
      const a = planes + 2 * index * stride + (done << 2)
      if (!isIdle(pairAt(index), a, a + stride, count << 2)) filter(pairAt(index), a, a + stride, count << 2)
    }
    done += count
    framesInHop += count
    if (framesInHop === hopFrames) endHop(integrating)
  }
}

/** Converts the linear peak, a float at address `peak`, to dB and stores it in RESULTS. */
export function setTruePeak(peak: usize): void {
  store<f64>(RESULTS, 20 * Math.log10(load<f32>(peak)), 32)
}
