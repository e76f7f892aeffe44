import { cutOffWarning, damageWarning } from '../inspect/file-warnings.ts'

/** Gathers what goes wrong while a file is decoded, so that a thousand bad packets make one warning. */
export class DamageLog {
  /** How much audio has been given so far. */
  seconds = 0
  #damagedAtSeconds: number | undefined
  #isInSync = true
  #isCutOff = false

  get isDamaged(): boolean {
    return this.#damagedAtSeconds !== undefined
  }

  /** Some audio is lost here. */
  markDamaged(): void {
    this.#damagedAtSeconds ??= this.seconds
  }

  /** Some audio is lost here, and the file does not tell how much. */
  markTimingLost(): void {
    this.markDamaged()
    this.#isInSync = false
  }

  markCutOff(): void {
    this.#isCutOff = true
  }

  warnings(statedSeconds: number | undefined): string[] {
    return [
      ...(this.#damagedAtSeconds === undefined
        ? []
        : [damageWarning(this.#damagedAtSeconds, this.#isInSync)]),
      ...(this.#isCutOff ? [cutOffWarning(this.seconds, statedSeconds)] : []),
    ]
  }
}
