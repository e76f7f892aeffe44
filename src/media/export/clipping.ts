import type { ExportSettings } from './export-settings.ts'

/** How far a peak is over full scale, rounded up to a tenth so that lowering by this much is always enough. */
export function overDb(peakDb: number): number {
  return Math.ceil(peakDb * 10) / 10
}

export function clippingWarning(peakDb: number, { bits, lufs, stems, adm }: ExportSettings): string {
  const over = `${overDb(peakDb).toFixed(1)} dB`
  const subject = stems ? 'The loudest stem' : 'The mix'
  return bits === '32f'
    ? `${subject} peaks ${over} over full scale. The float file keeps those peaks, but players will clip them.`
    : `${subject} clips by ${over}. Lower the ${lufs === undefined ? 'master' : 'target'} by ${over}${adm ? '' : ', or export as 32-bit float WAV'}.`
}
