// The mixing kernels. A route adds one plane of a strip to one plane of a bus. These are the byte offsets of its
// fields, which engine/routing/routes.ts writes.
const ROUTE_BYTES = 32
const SOURCE_PLANE = 0
const DESTINATION = 4
const GAIN = 8
const NEXT_GAIN = 12
const RAMP_OFFSET = 16
const RAMP_FRAMES = 20
const PEAK = 24

function frameIndices(): v128 {
  return f32x4(0, 1, 2, 3)
}

function highest(vector: v128): f32 {
  const pairs = f32x4.pmax(vector, v128.shuffle<f32>(vector, vector, 2, 3, 0, 1))
  return max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1))
}

/** target += source × (gain + step × frame). Returns the peak of what was added. */
function addRamped(source: usize, target: usize, frames: i32, gain: f32, step: f32): f32 {
  const gains = f32x4.splat(gain)
  const steps = f32x4.splat(step)
  const eight = f32x4.splat(8)
  let first = frameIndices()
  let second = f32x4.add(first, f32x4.splat(4))
  // Two peak accumulators, so that neither operation waits for the other.
  let firstPeak = f32x4.splat(0)
  let secondPeak = firstPeak
  const end = source + <usize>((frames & ~7) << 2)
  const constantEnd = step === 0 ? end : 0
  for (; source < constantEnd; source += 32, target += 32) {
    const a = f32x4.mul(v128.load(source), gains)
    const b = f32x4.mul(v128.load(source, 16), gains)
    v128.store(target, f32x4.add(v128.load(target), a))
    v128.store(target, f32x4.add(v128.load(target, 16), b), 16)
    firstPeak = f32x4.pmax(firstPeak, f32x4.abs(a))
    secondPeak = f32x4.pmax(secondPeak, f32x4.abs(b))
  }
  for (; source < end; source += 32, target += 32) {
    const a = f32x4.mul(v128.load(source), f32x4.add(gains, f32x4.mul(steps, first)))
    const b = f32x4.mul(v128.load(source, 16), f32x4.add(gains, f32x4.mul(steps, second)))
    v128.store(target, f32x4.add(v128.load(target), a))
    v128.store(target, f32x4.add(v128.load(target, 16), b), 16)
    firstPeak = f32x4.pmax(firstPeak, f32x4.abs(a))
    secondPeak = f32x4.pmax(secondPeak, f32x4.abs(b))
    first = f32x4.add(first, eight)
    second = f32x4.add(second, eight)
  }
  let peak = highest(f32x4.pmax(firstPeak, secondPeak))
  for (let frame = frames & ~7; frame < frames; frame++, source += 4, target += 4) {
    const sample = load<f32>(source) * (gain + step * <f32>frame)
    store<f32>(target, load<f32>(target) + sample)
    peak = max(peak, abs(sample))
  }
  return peak
}

/**
 * Mixes `frames` frames through each route, from frame `offset` of the block. For automation, a route's gain is
 * interpolated from GAIN to NEXT_GAIN. RAMP_OFFSET is added on top: it is what is left of a manual change, and ramps to
 * zero over RAMP_FRAMES. If `planes` is 0 the source is silent, and only the ramps advance.
 */
export function mixRoutes(
  routes: usize,
  count: i32,
  planes: usize,
  stride: usize,
  offset: i32,
  frames: i32,
): void {
  const skipBytes = <usize>(offset << 2)
  for (let route = routes; route < routes + <usize>(count * ROUTE_BYTES); route += ROUTE_BYTES) {
    const gain = load<f32>(route, GAIN)
    const nextGain = load<f32>(route, NEXT_GAIN)
    const rampFrames = load<i32>(route, RAMP_FRAMES)
    if (gain === 0 && nextGain === 0 && rampFrames === 0) continue
    const source = planes + load<usize>(route, SOURCE_PLANE) * stride + skipBytes
    const target = load<usize>(route, DESTINATION) + skipBytes
    const step = (nextGain - gain) / <f32>frames
    const ramped = min(rampFrames, frames)
    let peak = load<f32>(route, PEAK)
    if (ramped) {
      const rampOffset = load<f32>(route, RAMP_OFFSET)
      const decay = rampOffset / <f32>rampFrames
      if (planes) peak = max(peak, addRamped(source, target, ramped, gain + rampOffset, step - decay))
      store<f32>(route, decay * <f32>(rampFrames - ramped), RAMP_OFFSET)
      store<i32>(route, rampFrames - ramped, RAMP_FRAMES)
    }
    if (planes && ramped < frames) {
      const done = <usize>(ramped << 2)
      peak = max(
        peak,
        addRamped(source + done, target + done, frames - ramped, gain + step * <f32>ramped, step),
      )
    }
    store<f32>(route, nextGain, GAIN)
    store<f32>(route, peak, PEAK)
  }
}

/** target += source × (a + aStep × frame) × (b + bStep × frame). */
export function addFaded(
  source: usize,
  target: usize,
  frames: i32,
  a: f32,
  aStep: f32,
  b: f32,
  bStep: f32,
): void {
  let index = frameIndices()
  let frame = 0
  for (; frame + 4 <= frames; frame += 4, source += 16, target += 16) {
    const first = f32x4.add(f32x4.splat(a), f32x4.mul(f32x4.splat(aStep), index))
    const second = f32x4.add(f32x4.splat(b), f32x4.mul(f32x4.splat(bStep), index))
    v128.store(target, f32x4.add(v128.load(target), f32x4.mul(v128.load(source), f32x4.mul(first, second))))
    index = f32x4.add(index, f32x4.splat(4))
  }
  for (; frame < frames; frame++, source += 4, target += 4) {
    const gain = (a + aStep * <f32>frame) * (b + bStep * <f32>frame)
    store<f32>(target, load<f32>(target) + load<f32>(source) * gain)
  }
}

/** Scales samples in place by (level + slope × frame) / full. */
export function fade(samples: usize, frames: i32, level: i32, slope: i32, full: i32): void {
  for (let frame = 0; frame < frames; frame++, samples += 4) {
    store<f32>(samples, load<f32>(samples) * (<f32>(level + slope * frame) / <f32>full))
  }
}

// For one block, a typed array's own copyWithin and fill cost several times as much as these two.

export function copy(source: usize, target: usize, frames: i32): void {
  const end = source + <usize>(frames << 2)
  for (; source + 32 <= end; source += 32, target += 32) {
    v128.store(target, v128.load(source))
    v128.store(target, v128.load(source, 16), 16)
  }
  for (; source < end; source += 4, target += 4) store<u32>(target, load<u32>(source))
}

export function clear(target: usize, frames: i32): void {
  const end = target + <usize>(frames << 2)
  for (; target + 16 <= end; target += 16) v128.store(target, i32x4.splat(0))
  for (; target < end; target += 4) store<u32>(target, 0)
}
