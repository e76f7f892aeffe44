// Unpacks one channel of interleaved PCM into floats, four frames at a time. Both kernels may read three frames and
// three bytes past the last sample, and write three samples past the last.

/**
 * Loads a sample from each of four frames. Byte n of `order` says which of a sample's bytes becomes byte n of its lane,
 * and 0x80 makes that byte zero.
 */
function gather(source: usize, stride: usize, order: v128): v128 {
  let lanes = v128.load32_zero(source)
  lanes = v128.load32_lane(source + stride, lanes, 1)
  lanes = v128.load32_lane(source + 2 * stride, lanes, 2)
  lanes = v128.load32_lane(source + 3 * stride, lanes, 3)
  return i8x16.swizzle(lanes, order)
}

function forEachLane(order: i32): v128 {
  return i32x4.add(i32x4.splat(order), i32x4(0, 0x04040404, 0x08080808, 0x0c0c0c0c))
}

/** `order` must put the sample at the top of its lane. `flip` is the sign bit for unsigned samples, and else 0. */
export function unpackIntegers(
  source: usize,
  stride: usize,
  target: usize,
  frames: i32,
  order: i32,
  flip: i32,
): void {
  const orders = forEachLane(order)
  const flips = i32x4.splat(flip)
  const scale = f32x4.splat(1.0 / 2147483648.0)
  for (const end = target + <usize>(frames << 2); target < end; target += 16, source += 4 * stride) {
    const integers = v128.xor(inline.always(gather(source, stride, orders)), flips)
    v128.store(target, f32x4.mul(f32x4.convert_i32x4_s(integers), scale))
  }
}

/** Samples are held within ±`limit`, and NaN and infinity become 0. */
export function unpackFloats(
  source: usize,
  stride: usize,
  target: usize,
  frames: i32,
  order: i32,
  limit: f32,
): void {
  const orders = forEachLane(order)
  const highest = f32x4.splat(limit)
  const lowest = f32x4.neg(highest)
  const infinity = f32x4.splat(Infinity)
  for (const end = target + <usize>(frames << 2); target < end; target += 16, source += 4 * stride) {
    const samples = inline.always(gather(source, stride, orders))
    const finite = f32x4.lt(f32x4.abs(samples), infinity)
    v128.store(target, v128.and(f32x4.pmin(f32x4.pmax(samples, lowest), highest), finite))
  }
}
