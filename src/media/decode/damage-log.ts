import { cutOffWarning, damageWarning, unreadWarning } from '../inspect/file-warnings.ts'

/** Collects the damage found while decoding a file, so that a thousand bad packets make one warning. */
export class DamageLog {
  /** The position that decoding has reached. */
  seconds = 0
  #damagedAtSeconds: number | undefined
  #isInSync = true
  #isCutOff = false
  #unreadBytes = 0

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

  markCutOff(): void {
    this.#isCutOff = true
  }

  /** Records bytes after the audio that may be more of it. */
  markUnread(byteCount: number): void {
    this.#unreadBytes += byteCount
  }

  warnings(statedSeconds: number | undefined): string[] {
    return [
      ...(this.#damagedAtSeconds === undefined
        ? []
        : [damageWarning(this.#damagedAtSeconds, this.#isInSync)]),
      ...(this.#isCutOff ? [cutOffWarning(this.seconds, statedSeconds)] : []),
      ...(this.#unreadBytes ? [unreadWarning(this.#unreadBytes)] : []),
    ]
  }
}
