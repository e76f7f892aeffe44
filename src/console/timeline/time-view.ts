import { batch, computed, type ReadonlySignal, signal } from '@preact/signals'
import { clamp } from '../../mix/scales/scale.ts'
import { type RulerSteps, rulerSteps } from './ruler-marks.ts'

/** Extra space after the end, so that the last clip's handles can be reached. */
const MARGIN = 1.02
const MIN_SPAN_SECONDS = 0.002
/** The view does not follow the playhead when it spans less than this, as it would scroll too fast to read. */
const MIN_FOLLOW_SPAN_SECONDS = 0.5
/** When the view scrolls to a time, this fraction of its width lies before that time. */
const REVEAL_MARGIN = 0.05
/** Far enough outside the view to be hidden. */
export const OUTSIDE_PX = 40

/** The timeline's zoom and scroll position. It converts between seconds and x positions. */
export class TimeView {
  readonly widthPx = signal(0)
  /** The scrollable length. */
  readonly extentSeconds: ReadonlySignal<number>
  readonly #minExtentSeconds = signal(0)
  /** Undefined while the whole mix is fitted. */
  readonly #window = signal<{ from: number; span: number } | undefined>(undefined)
  readonly fitted = computed(() => !this.#window.value)
  readonly fromSeconds = computed(() => this.#window.value?.from ?? 0)
  readonly spanSeconds = computed(() => this.#window.value?.span ?? this.extentSeconds.value)
  readonly toSeconds = computed(() => this.fromSeconds.value + this.spanSeconds.value)
  readonly secondsPerPx = computed(() => this.spanSeconds.value / Math.max(1, this.widthPx.value))
  readonly steps: ReadonlySignal<RulerSteps> = computed(() => rulerSteps(this.secondsPerPx.value))

  constructor(contentSeconds: ReadonlySignal<number>) {
    this.extentSeconds = computed(() => Math.max(contentSeconds.value * MARGIN, this.#minExtentSeconds.value))
  }

  xOf(seconds: number): number {
    return (seconds - this.fromSeconds.value) / this.secondsPerPx.value
  }

  secondsAt(xPx: number): number {
    return this.fromSeconds.value + xPx * this.secondsPerPx.value
  }

  /** The CSS position of a time range, clamped to just outside the view so that the element is never huge. */
  boxOf(fromSeconds: number, toSeconds: number): { left: string; width: string } {
    const near = (seconds: number): number =>
      clamp(this.xOf(seconds), -OUTSIDE_PX, this.widthPx.value + OUTSIDE_PX)
    return { left: `${near(fromSeconds)}px`, width: `${near(toSeconds) - near(fromSeconds)}px` }
  }

  shows(seconds: number): boolean {
    return seconds >= this.fromSeconds.value && seconds <= this.toSeconds.value
  }

  fit(): void {
    batch(() => {
      this.#window.value = undefined
      this.#minExtentSeconds.value = 0
    })
  }

  /** Keeps the extent from shrinking, so that an edit that shortens the mix does not change the zoom. */
  holdExtent(): void {
    this.#minExtentSeconds.value = this.extentSeconds.value
  }

  /** `aboutSeconds` stays at the same x position. */
  zoom(factor: number, aboutSeconds: number): void {
    const before = this.spanSeconds.value
    const span = clamp(before / factor, MIN_SPAN_SECONDS, 2 * this.extentSeconds.value)
    this.#show(aboutSeconds - ((aboutSeconds - this.fromSeconds.value) * span) / before, span)
  }

  scrollBy(px: number): void {
    if (px && !this.fitted.value) this.#show(this.secondsAt(px), this.spanSeconds.value)
  }

  reveal(seconds: number): void {
    if (this.shows(seconds)) return
    // A recording can run past the end of the mix.
    if (seconds > this.extentSeconds.value) this.#minExtentSeconds.value = seconds * 1.5
    if (!this.fitted.value)
      this.#show(seconds - REVEAL_MARGIN * this.spanSeconds.value, this.spanSeconds.value)
  }

  /**
   * Scrolls by a page when the playhead leaves the view. It does nothing if the user has scrolled away from the
   * playhead.
   */
  follow(beforeSeconds: number, seconds: number): void {
    if (this.shows(beforeSeconds) && this.spanSeconds.value >= MIN_FOLLOW_SPAN_SECONDS) this.reveal(seconds)
  }

  #show(from: number, span: number): void {
    this.#window.value = { span, from: clamp(from, 0, Math.max(0, this.extentSeconds.value - 0.75 * span)) }
  }
}
