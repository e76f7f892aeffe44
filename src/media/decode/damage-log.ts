import {
  cutOffWarning,
  damageWarning,
  driftWarning,
  firstTrackWarning,
  gapWarning,
  unreadWarning,
} from '../inspect/file-warnings.ts'

/** Collects the damage found while decoding a file, so that a thousand bad packets make one warning. */
export class DamageLog {
  /** The position that decoding has reached. */
  seconds = 0
  #damagedAtSeconds: number | undefined
  #isInSync = true
  #isCutOff = false
  #unreadBytes = 0
  #gaps: { firstSeconds: number; totalSeconds: number } | undefined
  #driftSeconds = 0
  #tracksLeftOut = 0

  get isDamaged(): boolean {
    return this.#damagedAtSeconds !== undefined
  }

  /** Records that audio was lost, by default at the current position. */
  markDamaged(seconds = this.seconds): void {
    this.#damagedAtSeconds ??= seconds
  }

  /** Records that an unknown amount of audio was lost, so what follows may be out of sync. */
  markTimingLost(seconds = this.seconds): void {
    this.markDamaged(seconds)
    this.#isInSync = false
  }

  /** Records a gap in the timestamps, which is filled with silence. */
  markGap(atSeconds: number, seconds: number): void {
    this.#gaps ??= { firstSeconds: Math.max(0, atSeconds), totalSeconds: 0 }
    this.#gaps.totalSeconds += seconds
  }

  /** Records how far the audio ends from its timestamps. */
  markDrift(seconds: number): void {
    this.#driftSeconds = seconds
  }

  markTrackLeftOut(): void {
    this.#tracksLeftOut++
  }

  markCutOff(): void {
    this.#isCutOff = true
  }

  /** Records bytes after the audio that may be more of it. */
  markUnread(byteCount: number): void {
    this.#unreadBytes += byteCount
  }

  warnings(statedSeconds: number | undefined): string[] {
    const gaps = this.isDamaged ? undefined : this.#gaps
    return [
      ...(gaps ? [gapWarning(gaps.firstSeconds, gaps.totalSeconds)] : []),
      ...(this.#driftSeconds ? [driftWarning(this.#driftSeconds)] : []),
      ...(this.#damagedAtSeconds === undefined
        ? []
        : [damageWarning(this.#damagedAtSeconds, this.#isInSync)]),
      ...(this.#isCutOff ? [cutOffWarning(this.seconds, statedSeconds)] : []),
      ...(this.#tracksLeftOut ? [firstTrackWarning(this.#tracksLeftOut + 1)] : []),
      ...(this.#unreadBytes ? [unreadWarning(this.#unreadBytes)] : []),
    ]
  }
}
