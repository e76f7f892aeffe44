import { cutOffWarning, damageWarning } from '../inspect/file-warnings.ts'

/** Gathers what goes wrong while a file is decoded, so that a thousand bad packets make one warning. */
export class FaultLog {
  /** How much audio has been given so far. */
  seconds = 0
  #damagedAtSeconds: number | undefined
  #isInPlace = true
  #isCutOff = false

  get isDamaged(): boolean {
    return this.#damagedAtSeconds !== undefined
  }

  /** Some audio is lost here. */
  damaged(): void {
    this.#damagedAtSeconds ??= this.seconds
  }

  /** Some audio is lost here, and the file does not tell how much. */
  lostPlace(): void {
    this.damaged()
    this.#isInPlace = false
  }

  cutOff(): void {
    this.#isCutOff = true
  }

  warnings(statedSeconds: number | undefined): string[] {
    return [
      ...(this.#damagedAtSeconds === undefined
        ? []
        : [damageWarning(this.#damagedAtSeconds, this.#isInPlace)]),
      ...(this.#isCutOff ? [cutOffWarning(this.seconds, statedSeconds)] : []),
    ]
  }
}
