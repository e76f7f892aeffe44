// The kernels that the reverb and the delay share. Pointers are in bytes, and planes are one block apart. Gains are
// read from a GainTable (engine/inserts/gain-table.ts): a value, and STEP bytes later its change per frame.

const BLOCK_BYTES: usize = 512
const STEP: usize = 1024
/** −150 dB. An effect that holds nothing louder may go to sleep. */
const SILENCE_LEVEL: f32 = 3e-8
/** Smaller values are flushed to zero, long before they could become denormal. */
const FLUSH_LEVEL: f32 = 1e-15

// Byte offsets in a delay line: its integer fields, then its filter state and its ring buffer.
const TARGET: usize = 0
const FROM: usize = 4
const TO: usize = 8
const FADE: usize = 12
const HEAD: usize = 16
const FILLED: usize = 20
const FILTER: usize = 32
const RING: usize = 48

function above(samples: v128, level: f32): v128 {
  return f32x4.gt(f32x4.abs(samples), f32x4.splat(level))
}

function flush(samples: v128): v128 {
  return v128.and(samples, above(samples, FLUSH_LEVEL))
}

/** Four consecutive gains of the table, at one frame. */
function gainsAt(gains: usize, frame: v128): v128 {
  return f32x4.add(v128.load(gains), f32x4.mul(v128.load(gains, STEP), frame))
}

/** One gain of the table, at four frames. */
function gainOver(gain: usize, frames: v128): v128 {
  return f32x4.add(v128.load32_splat(gain), f32x4.mul(v128.load32_splat(gain, STEP), frames))
}

/** The first frame at which any plane is above SILENCE_LEVEL, or `frames` if there is none. */
export function firstAudibleFrame(planes: usize, count: i32, frames: i32): i32 {
  for (let frame = 0; frame < frames; frame += 4) {
    let found = 0
    for (let plane = 0; plane < count; plane++)
      found |= i32x4.bitmask(above(v128.load(planes + plane * BLOCK_BYTES + (frame << 2)), SILENCE_LEVEL))
    if (found) return min(frame + ctz(found), frames)
  }
  return frames
}

/** The dry/wet mix, in place: scales the planes by the table's first gain, and adds `wet` times the second. */
export function blend(planes: usize, wet: usize, count: i32, frames: i32, gains: usize): void {
  for (let frame = 0; frame < frames; frame += 4) {
    const index = f32x4.add(f32x4.splat(f32(frame)), f32x4(0, 1, 2, 3))
    const inside = f32x4.lt(index, f32x4.splat(f32(frames)))
    const dryGain = gainOver(gains, index)
    const wetGain = gainOver(gains + 4, index)
    for (let plane = 0; plane < count; plane++) {
      const at = plane * BLOCK_BYTES + (frame << 2)
      const dry = v128.load(planes + at)
      const sum = f32x4.add(f32x4.mul(dry, dryGain), f32x4.mul(v128.load(wet + at), wetGain))
      v128.store(planes + at, v128.bitselect(sum, dry, inside))
    }
  }
}

/**
 * Reads the ring `delay` frames back. Anything written before the last reset reads as silence, so a reset need not
 * clear megabytes of memory.
 */
function tap(line: usize, capacity: i32, head: i32, filled: i32, delay: i32): v128 {
  if (delay > filled) return f32x4.splat(0)
  return v128.load(line + ((head < delay ? head - delay + capacity : head - delay) << 4), RING)
}

/** Each plane's sample times its gain, plus its partner's sample times the gain four entries further on. */
function crossMix(samples: v128, gains: usize, frame: v128): v128 {
  const partners = v128.shuffle<f32>(samples, samples, 1, 0, 3, 2)
  return f32x4.add(f32x4.mul(samples, gainsAt(gains, frame)), f32x4.mul(partners, gainsAt(gains + 16, frame)))
}

/**
 * Delays two pairs of planes, with the gains listed in engine/inserts/delay-line.ts. A change of delay time crossfades
 * from one tap to another. Returns whether any audible signal was written into the line.
 */
export function echo(
  line: usize,
  capacity: i32,
  fadeFrames: i32,
  input: usize,
  output: usize,
  frames: i32,
  gains: usize,
): bool {
  const target = load<i32>(line, TARGET)
  let filled = load<i32>(line, FILLED)
  let from = filled ? load<i32>(line, FROM) : target
  let to = filled ? load<i32>(line, TO) : target
  let fade = load<i32>(line, FADE)
  let head = load<i32>(line, HEAD)
  let filter = v128.load(line, FILTER)
  let audible = i32x4.splat(0)
  for (let frame = 0; frame < frames; frame++) {
    const now = f32x4.splat(f32(frame))
    let delayed = tap(line, capacity, head, filled, from)
    if (from === to) to = target
    if (from !== to) {
      const gap = f32x4.sub(tap(line, capacity, head, filled, to), delayed)
      delayed = f32x4.add(delayed, f32x4.mul(gap, f32x4.splat(f32(++fade) / f32(fadeFrames))))
      if (fade === fadeFrames) {
        from = to
        fade = 0
      }
    }
    const source = input + (frame << 2)
    let incoming = v128.load32_zero(source)
    incoming = v128.load32_lane(source, incoming, 1, BLOCK_BYTES)
    incoming = v128.load32_lane(source, incoming, 2, 2 * BLOCK_BYTES)
    incoming = v128.load32_lane(source, incoming, 3, 3 * BLOCK_BYTES)
    filter = flush(f32x4.add(delayed, f32x4.mul(f32x4.sub(filter, delayed), gainsAt(gains + 64, now))))
    const written = flush(f32x4.add(crossMix(incoming, gains, now), crossMix(filter, gains + 32, now)))
    audible = v128.or(audible, above(written, SILENCE_LEVEL))
    v128.store(line + (head << 4), written, RING)
    if (++head === capacity) head = 0
    if (filled < capacity) filled++

    const sink = output + (frame << 2)
    v128.store32_lane(sink, delayed, 0)
    v128.store32_lane(sink, delayed, 1, BLOCK_BYTES)
    v128.store32_lane(sink, delayed, 2, 2 * BLOCK_BYTES)
    v128.store32_lane(sink, delayed, 3, 3 * BLOCK_BYTES)
  }
  store<i32>(line, from, FROM)
  store<i32>(line, to, TO)
  store<i32>(line, fade, FADE)
  store<i32>(line, head, HEAD)
  store<i32>(line, filled, FILLED)
  v128.store(line, filter, FILTER)
  return v128.any_true(audible)
}
