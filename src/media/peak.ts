/** The largest absolute sample value. */
export function peakOf(samples: Float32Array): number {
  let peak = 0
  for (let frame = 0; frame < samples.length; frame++) {
    const size = Math.abs(samples[frame]!)
    if (size > peak) peak = size
  }
  return peak
}
