// True peak: the highest point of the waveform between its samples. Pointers and strides are in bytes. The signal is
// interpolated at every quarter frame, and a parabola through each local maximum finds the peak between those points.

/** Below this level, products would be denormal and slow. */
const INAUDIBLE: f32 = 1e-20
/** A parabola's top is never more than this many times the highest of its three points. */
const MAX_LIFT: f32 = 1.25

function highestSimdLane(vector: v128): f32 {
  const pairs = f32x4.pmax(vector, v128.shuffle<f32>(vector, vector, 2, 3, 0, 1))
  return max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1))
}

/** A mask of the SIMD lanes whose frames, counted from `frame`, come before `end`. */
function maskBefore(frame: i32, end: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(end - frame))
}

function samplePeak(samples: usize, frames: i32): f32 {
  let peak = f32x4.splat(0)
  let frame = 0
  for (; frame + 4 <= frames; frame += 4)
    peak = f32x4.pmax(peak, f32x4.abs(v128.load(samples + (frame << 2))))
  const rest = v128.and(v128.load(samples + (frame << 2)), maskBefore(frame, frames))
  return highestSimdLane(f32x4.pmax(peak, f32x4.abs(rest)))
}

/** The magnitude of `middle`, or of the parabola's top if `middle` is a local maximum. */
function crest(before: v128, middle: v128, after: v128): v128 {
  const size = f32x4.abs(middle)
  const isCrest = v128.and(f32x4.gt(size, f32x4.abs(before)), f32x4.ge(size, f32x4.abs(after)))
  const slope = f32x4.sub(after, before)
  const bend = f32x4.abs(f32x4.add(f32x4.sub(middle, before), f32x4.sub(middle, after)))
  const lift = f32x4.mul(f32x4.div(slope, bend), f32x4.mul(slope, f32x4.splat(0.125)))
  return f32x4.add(size, v128.and(lift, isCrest))
}

/**
 * Returns the interpolated peak for the frames from `first` to `end`. For each frame it examines the interval in the
 * middle of the `taps` frames that end there. Unless `trace` is 0, it points to a float for each frame, which is raised
 * to that interval's peak.
 */
function interpolatedPeak(samples: usize, first: i32, end: i32, table: usize, taps: i32, trace: usize): f32 {
  let peak = f32x4.splat(0)
  let earlier = peak
  // The first iteration only supplies the point before the first interval.
  for (let frame = first - 4; frame < end; frame += 4) {
    let late = samples + (frame << 2)
    let early = late - ((taps - 1) << 2)
    let even = f32x4.splat(0)
    let odd = even
    let half = even
    for (let row = table; early < late; row += 48) {
      const a = v128.load(early)
      const b = v128.load(late)
      const sum = f32x4.add(a, b)
      even = f32x4.add(even, f32x4.mul(sum, v128.load(row)))
      odd = f32x4.add(odd, f32x4.mul(f32x4.sub(a, b), v128.load(row, 16)))
      half = f32x4.add(half, f32x4.mul(sum, v128.load(row, 32)))
      early += 4
      late -= 4
    }
    const start = v128.load(late)
    const quarter = f32x4.add(even, odd)
    const threeQuarters = f32x4.sub(even, odd)
    const before = v128.shuffle<f32>(earlier, threeQuarters, 3, 4, 5, 6)
    earlier = threeQuarters
    if (frame < first) continue
    const firstHalf = f32x4.pmax(crest(before, start, quarter), crest(start, quarter, half))
    const secondHalf = f32x4.pmax(
      crest(quarter, half, threeQuarters),
      crest(half, threeQuarters, v128.load(early)),
    )
    const found = v128.and(f32x4.pmax(firstHalf, secondHalf), maskBefore(frame, end))
    peak = f32x4.pmax(peak, found)
    if (trace) v128.store(trace + (frame << 2), f32x4.pmax(v128.load(trace + (frame << 2)), found))
  }
  return highestSimdLane(peak)
}

/**
 * Raises the float at `held` to the true peak of the planes. In the first `samplePeakFrames`, only sample peaks count.
 * Each plane must be preceded by `taps + 4` frames of history, which this function maintains, and followed by space for
 * four frames. `table` comes from `foldedTaps`, and `gainLimit` points to the filter's greatest gain.
 */
export function scanPeak(
  held: usize,
  planes: usize,
  stride: usize,
  channels: i32,
  frames: i32,
  samplePeakFrames: i32,
  table: usize,
  taps: i32,
  gainLimit: usize,
): void {
  const pastBytes = (taps + 4) << 2
  let peak = load<f32>(held)
  for (let channel = 0; channel < channels; channel++) {
    const samples = planes + channel * stride
    const fresh = samplePeak(samples, frames)
    const nearby = max(fresh, samplePeak(samples - (taps << 2), taps))
    peak = max(peak, fresh)
    // Most blocks are too quiet to exceed the held peak, whatever lies between their samples, and are skipped.
    if (nearby > INAUDIBLE && nearby * load<f32>(gainLimit) * MAX_LIFT > peak)
      peak = max(peak, interpolatedPeak(samples, samplePeakFrames, frames, table, taps, 0))
    const past = samples - pastBytes
    for (let at = 0; at < pastBytes; at += 16) v128.store(past + at, v128.load(past + at + (frames << 2)))
  }
  store<f32>(held, peak)
}

/**
 * Writes the true peak over all planes for each frame, `taps / 2` frames late. The planes are laid out as for
 * `scanPeak`.
 */
export function tracePeaks(
  into: usize,
  planes: usize,
  stride: usize,
  channels: i32,
  frames: i32,
  table: usize,
  taps: i32,
): void {
  memory.fill(into, 0, frames << 2)
  for (let channel = 0; channel < channels; channel++) {
    const samples = planes + channel * stride
    if (samplePeak(samples - (taps << 2), taps + frames) > INAUDIBLE)
      interpolatedPeak(samples, 0, frames, table, taps, into)
  }
}
