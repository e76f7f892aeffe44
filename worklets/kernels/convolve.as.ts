// Convolution by a 256-point complex FFT, in blocks of 128 frames. Pointers are in bytes. A signal or spectrum is 256
// real parts and then 256 imaginary parts. The FFT is Pease's: every stage has the same shape, and so the same SIMD
// code. Its bins are in bit-reversed order, which does not matter when spectra are only multiplied.

const STAGES = 8
const BLOCK: usize = 128 * 4
/** The offset from a real part to its imaginary part. */
const IMAGINARY: usize = 2 * BLOCK
const COMPLEX_BYTES: usize = 2 * IMAGINARY
/** Each stage's twiddle factors are a block of cosines and then a block of sines. */
const STAGE_BYTES: usize = 2 * BLOCK

function forwardStage(from: usize, to: usize, twiddles: usize): void {
  for (const end = from + BLOCK; from < end; from += 16, twiddles += 16, to += 32) {
    const aRe = v128.load(from)
    const aIm = v128.load(from, IMAGINARY)
    const bRe = v128.load(from, BLOCK)
    const bIm = v128.load(from, IMAGINARY + BLOCK)
    const cos = v128.load(twiddles)
    const sin = v128.load(twiddles, BLOCK)
    const re = f32x4.sub(aRe, bRe)
    const im = f32x4.sub(aIm, bIm)
    const evenRe = f32x4.add(aRe, bRe)
    const evenIm = f32x4.add(aIm, bIm)
    const oddRe = f32x4.add(f32x4.mul(re, cos), f32x4.mul(im, sin))
    const oddIm = f32x4.sub(f32x4.mul(im, cos), f32x4.mul(re, sin))
    v128.store(to, v128.shuffle<f32>(evenRe, oddRe, 0, 4, 1, 5))
    v128.store(to, v128.shuffle<f32>(evenRe, oddRe, 2, 6, 3, 7), 16)
    v128.store(to, v128.shuffle<f32>(evenIm, oddIm, 0, 4, 1, 5), IMAGINARY)
    v128.store(to, v128.shuffle<f32>(evenIm, oddIm, 2, 6, 3, 7), IMAGINARY + 16)
  }
}

/** The inverse of a forward stage, except that the result is twice as large. */
function inverseStage(from: usize, to: usize, twiddles: usize): void {
  for (const end = to + BLOCK; to < end; to += 16, twiddles += 16, from += 32) {
    const lowRe = v128.load(from)
    const highRe = v128.load(from, 16)
    const lowIm = v128.load(from, IMAGINARY)
    const highIm = v128.load(from, IMAGINARY + 16)
    const cos = v128.load(twiddles)
    const sin = v128.load(twiddles, BLOCK)
    const evenRe = v128.shuffle<f32>(lowRe, highRe, 0, 2, 4, 6)
    const evenIm = v128.shuffle<f32>(lowIm, highIm, 0, 2, 4, 6)
    const oddRe = v128.shuffle<f32>(lowRe, highRe, 1, 3, 5, 7)
    const oddIm = v128.shuffle<f32>(lowIm, highIm, 1, 3, 5, 7)
    const re = f32x4.sub(f32x4.mul(oddRe, cos), f32x4.mul(oddIm, sin))
    const im = f32x4.add(f32x4.mul(oddIm, cos), f32x4.mul(oddRe, sin))
    v128.store(to, f32x4.add(evenRe, re))
    v128.store(to, f32x4.add(evenIm, im), IMAGINARY)
    v128.store(to, f32x4.sub(evenRe, re), BLOCK)
    v128.store(to, f32x4.sub(evenIm, im), IMAGINARY + BLOCK)
  }
}

export function transform(signal: usize, spectrum: usize, scratch: usize, twiddles: usize): void {
  for (let stage = 0; stage < STAGES; stage += 2) {
    forwardStage(stage ? spectrum : signal, scratch, twiddles + stage * STAGE_BYTES)
    forwardStage(scratch, spectrum, twiddles + (stage + 1) * STAGE_BYTES)
  }
}

export function isSilent(block: usize): bool {
  const zero = f32x4.splat(0)
  for (const end = block + BLOCK; block < end; block += 16) {
    if (v128.any_true(f32x4.ne(v128.load(block), zero))) return false
  }
  return true
}

/** Multiplies the spectrum by each partition of a filter, and adds each product to the sum with the same index. */
export function accumulate(spectrum: usize, filter: usize, sums: usize, partitions: i32): void {
  for (let partition = 0; partition < partitions; partition++) {
    for (let at: usize = 0; at < IMAGINARY; at += 16) {
      const xRe = v128.load(spectrum + at)
      const xIm = v128.load(spectrum + at, IMAGINARY)
      const hRe = v128.load(filter + at)
      const hIm = v128.load(filter + at, IMAGINARY)
      const re = f32x4.sub(f32x4.mul(xRe, hRe), f32x4.mul(xIm, hIm))
      const im = f32x4.add(f32x4.mul(xRe, hIm), f32x4.mul(xIm, hRe))
      v128.store(sums + at, f32x4.add(v128.load(sums + at), re))
      v128.store(sums + at, f32x4.add(v128.load(sums + at, IMAGINARY), im), IMAGINARY)
    }
    filter += COMPLEX_BYTES
    sums += COMPLEX_BYTES
  }
}

/**
 * Inverse-transforms the first sum, and shifts the other sums up by one. In both the real and the imaginary part of
 * `output`, the first half is then this block's result, and the second half is kept to overlap with the next block.
 */
export function finish(sums: usize, output: usize, scratch: usize, twiddles: usize, partitions: i32): void {
  for (let stage = STAGES - 1; stage > 0; stage -= 2) {
    inverseStage(sums, scratch, twiddles + stage * STAGE_BYTES)
    inverseStage(scratch, sums, twiddles + (stage - 1) * STAGE_BYTES)
  }
  const scale = f32x4.splat(1.0 / f32(1 << STAGES))
  for (let part: usize = 0; part < COMPLEX_BYTES; part += IMAGINARY) {
    for (let at = part; at < part + BLOCK; at += 16) {
      const overlap = v128.load(output + at, BLOCK)
      v128.store(output + at, f32x4.add(overlap, f32x4.mul(scale, v128.load(sums + at))))
      v128.store(output + at, f32x4.mul(scale, v128.load(sums + at, BLOCK)), BLOCK)
    }
  }
  const laterBytes = (partitions - 1) * COMPLEX_BYTES
  memory.copy(sums, sums + COMPLEX_BYTES, laterBytes)
  memory.fill(sums + laterBytes, 0, COMPLEX_BYTES)
}
