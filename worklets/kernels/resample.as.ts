// Polyphase FIR filters. Both functions filter two channels at once, which halves the loads of coefficients.
// Pointers and `rowBytes` are in bytes; a row of coefficients is a multiple of eight floats long.
// Each output moves on by `step / phases` input frames, starting `phase / phases` of a frame after the pointers.

function sum(vector: v128): f32 {
  const pairs = f32x4.add(vector, v128.shuffle<f32>(vector, vector, 2, 3, 0, 1))
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1)
}

/** The table has a row for every phase. */
export function filterExact(
  inA: usize,
  inB: usize,
  outA: usize,
  outB: usize,
  frames: i32,
  table: usize,
  rowBytes: usize,
  phase: i32,
  step: i32,
  phases: i32,
): void {
  const wholeStepBytes = (step / phases) << 2
  const phaseStep = step % phases
  for (let frame = 0; frame < frames; frame++) {
    let row = table + phase * rowBytes
    const rowEnd = row + rowBytes
    let a = inA
    let b = inB
    // Four accumulators, so that no addition waits for the one before.
    let lowA = f32x4.splat(0)
    let highA = lowA
    let lowB = lowA
    let highB = lowA
    do {
      const low = v128.load(row)
      const high = v128.load(row, 16)
      lowA = f32x4.add(lowA, f32x4.mul(low, v128.load(a)))
      highA = f32x4.add(highA, f32x4.mul(high, v128.load(a, 16)))
      lowB = f32x4.add(lowB, f32x4.mul(low, v128.load(b)))
      highB = f32x4.add(highB, f32x4.mul(high, v128.load(b, 16)))
      row += 32
      a += 32
      b += 32
    } while (row < rowEnd)
    store<f32>(outA + (frame << 2), sum(f32x4.add(lowA, highA)))
    store<f32>(outB + (frame << 2), sum(f32x4.add(lowB, highB)))

    phase += phaseStep
    const carry = i32(phase >= phases)
    phase -= carry * phases
    inA += wholeStepBytes + (carry << 2)
    inB += wholeStepBytes + (carry << 2)
  }
}

/** The table has `rows + 1` evenly spaced rows, and each phase lies between two of them. */
export function filterInterpolated(
  inA: usize,
  inB: usize,
  outA: usize,
  outB: usize,
  frames: i32,
  table: usize,
  rowBytes: usize,
  phase: i32,
  step: i32,
  phases: i32,
  rows: i32,
): void {
  const wholeStepBytes = (step / phases) << 2
  const phaseStep = step % phases
  const rowsPerPhase = f64(rows) / f64(phases)
  for (let frame = 0; frame < frames; frame++) {
    const position = f64(phase) * rowsPerPhase
    const weight = f32x4.splat(f32(position - floor(position)))
    let row = table + i32(position) * rowBytes
    const rowEnd = row + rowBytes
    let next = rowEnd
    let a = inA
    let b = inB
    let lowA = f32x4.splat(0)
    let highA = lowA
    let lowB = lowA
    let highB = lowA
    do {
      let low = v128.load(row)
      let high = v128.load(row, 16)
      low = f32x4.add(low, f32x4.mul(weight, f32x4.sub(v128.load(next), low)))
      high = f32x4.add(high, f32x4.mul(weight, f32x4.sub(v128.load(next, 16), high)))
      lowA = f32x4.add(lowA, f32x4.mul(low, v128.load(a)))
      highA = f32x4.add(highA, f32x4.mul(high, v128.load(a, 16)))
      lowB = f32x4.add(lowB, f32x4.mul(low, v128.load(b)))
      highB = f32x4.add(highB, f32x4.mul(high, v128.load(b, 16)))
      row += 32
      next += 32
      a += 32
      b += 32
    } while (row < rowEnd)
    store<f32>(outA + (frame << 2), sum(f32x4.add(lowA, highA)))
    store<f32>(outB + (frame << 2), sum(f32x4.add(lowB, highB)))

    phase += phaseStep
    const carry = i32(phase >= phases)
    phase -= carry * phases
    inA += wholeStepBytes + (carry << 2)
    inB += wholeStepBytes + (carry << 2)
  }
}
