import { ElementBase, reflect, upgradeProperties } from './element-base.ts'
import { CHANNEL } from './track-list.ts'

/**
 * `<gangway-track>`: one stem of the `<gangway-mixer>` that it is inside. Changing an attribute changes just that.
 * As with an input's `value` attribute, a visitor's moves are not written back: read those from the mixer.
 */
export class GangwayTrackElement extends ElementBase {
  constructor() {
    super()
    upgradeProperties(this)
  }

  /** The id of its channel, as in `ch/ID/level`. It is made from the first name, and survives renaming. */
  get channel(): string | undefined {
    return (this as { [CHANNEL]?: string })[CHANNEL]
  }

  /** The URL of a mono or stereo audio file. */
  get src(): string {
    return this.getAttribute('src') ?? ''
  }

  set src(value: string) {
    reflect(this, 'src', value)
  }

  /** What it is called. Without it, the name of the file. */
  get name(): string {
    return this.getAttribute('name') ?? ''
  }

  set name(value: string) {
    reflect(this, 'name', value)
  }

  /** In dB, from −144 (off) to 48. */
  get gain(): number {
    return Number(this.getAttribute('gain'))
  }

  set gain(value: number) {
    reflect(this, 'gain', value)
  }

  /** From −100 (left) to 100 (right). */
  get pan(): number {
    return Number(this.getAttribute('pan'))
  }

  set pan(value: number) {
    reflect(this, 'pan', value)
  }

  /** Whether it is muted. */
  get mute(): boolean {
    return this.hasAttribute('mute')
  }

  set mute(value: boolean) {
    this.toggleAttribute('mute', Boolean(value))
  }

  /** Whether it is soloed. */
  get solo(): boolean {
    return this.hasAttribute('solo')
  }

  set solo(value: boolean) {
    this.toggleAttribute('solo', Boolean(value))
  }

  /** Tracks that name the same gang get a fader that moves them together. */
  get gang(): string {
    return this.getAttribute('gang') ?? ''
  }

  set gang(value: string) {
    reflect(this, 'gang', value)
  }

  /** As `#rgb` or `#rrggbb`. */
  get color(): string {
    return this.getAttribute('color') ?? ''
  }

  set color(value: string) {
    reflect(this, 'color', value)
  }

  /** Where in the mix it starts, in seconds. */
  get at(): number {
    return Number(this.getAttribute('at'))
  }

  set at(value: number) {
    reflect(this, 'at', value)
  }
}
