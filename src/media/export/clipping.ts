import type { WavBits } from '../wav/wav-writer.ts'

/** How far a peak is over full scale, rounded up to a tenth so that lowering by this much is always enough. */
export function overDb(peakDb: number): number {
  return Math.ceil(peakDb * 10) / 10
}

export function clippingWarning(peakDb: number, bits: WavBits, normalised: boolean): string {
  const over = `${overDb(peakDb).toFixed(1)} dB`
  return bits === '32f'
    ? `The mix peaks ${over} over full scale. The float file keeps those peaks, but players will clip them.`
    : `The mix clips by ${over}. Lower the ${normalised ? 'target' : 'master'} by ${over}, or export as 32-bit float.`
}
