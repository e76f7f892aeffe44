import { batch, computed, effect, type ReadonlySignal, signal, untracked } from '@preact/signals'
import { type PlacedClip, placeClips, type SourceInfo } from '../../mix/edits/clip-edits.ts'
import { laneAddressOf } from '../../mix/edits/lane-edits.ts'
import type { Clip, Mix } from '../../mix/mix.ts'
import { isValidIn, parseAddress } from '../../mix/parameters/address.ts'
import type { Address, OwnerPath } from '../../mix/parameters/builders.ts'
import { clamp } from '../../mix/scales/scale.ts'
import type { LocalDeskState } from '../local-desk-state.ts'
import { seek } from '../transport-actions.ts'
import { bottomOf, layRows, type Row, type RowRoom } from './rows.ts'
import { TimeView } from './time-view.ts'

/** The length shown for a mix that has no audio yet. */
const EMPTY_SECONDS = 60

export type Change = (mix: Mix) => Mix

/** `clips` also keeps the earlier versions of each edited clip, so that the clip is still selected after an undo. */
export type Picked =
  | { readonly kind: 'clips'; readonly clips: ReadonlySet<Clip> }
  | { readonly kind: 'point'; readonly address: Address; readonly index: number }
  | { readonly kind: 'marker'; readonly index: number }
  | { readonly kind: 'loop' }

function clipsIn({ channels }: Mix): Clip[] {
  return [...channels.values()].flatMap(({ clips }) => clips)
}

function clipsAdded(before: Mix, after: Mix): Clip[] {
  if (before.channels === after.channels) return []
  const known = new Set(clipsIn(before))
  return clipsIn(after).filter((clip) => !known.has(clip))
}

/** The timeline's UI state: its view, its selection, and the draft edit of a drag in progress. */
export class TimelineState {
  readonly desk: LocalDeskState
  readonly view: TimeView
  readonly snaps = signal(true)
  readonly draws = signal(false)
  readonly picked = signal<Picked | undefined>(undefined)
  /** The `key` of the row that keyboard commands act on. */
  readonly cursor = signal<Row['key'] | undefined>(undefined)
  /** The edit of a drag in progress. It is shown, but it is not heard or undoable until it is committed. */
  readonly draft = signal<Change | undefined>(undefined)
  /** The time that a drag has snapped to. */
  readonly guideSeconds = signal<number | undefined>(undefined)
  readonly room = signal<RowRoom>({ heightPx: 0, leastRowPx: 20 })
  readonly scrollTopPx = signal(0)
  /** The automatable address of the control that was last touched. */
  readonly lastTouched = signal<Address | undefined>(undefined)
  /** Set it to a label to focus that field of the inspector, or to '' to focus the first. */
  readonly typing = signal<string | undefined>(undefined)
  readonly #opened = signal<ReadonlySet<OwnerPath>>(new Set())
  /** Lanes that are shown even while they have no points. */
  readonly #kept = signal<ReadonlySet<Address>>(new Set())
  readonly #automation = computed(() => this.mix.automation)

  /** The mix with the draft applied, and two parts of it that change less often. */
  readonly shown: ReadonlySignal<Mix> = computed(() => this.draft.value?.(this.mix) ?? this.mix)
  readonly markers = computed(() => this.shown.value.markers)
  readonly loop = computed(() => this.shown.value.loop)

  readonly rows: ReadonlySignal<readonly Row[]> = computed(() => {
    const { session, channels } = this.desk
    void session.outline.value
    const kept = [...this.#kept.value].filter((address) => isValidIn(session.mix.peek(), address, undefined))
    const addresses = new Set([...this.#automation.value.keys(), ...kept])
    return layRows([...channels.value.keys()], addresses, this.#opened.value, this.room.value)
  })

  /** The selected clips, with the draft applied. */
  readonly clips: ReadonlySignal<readonly PlacedClip[]> = computed(() => {
    const picked = this.picked.value
    if (picked?.kind !== 'clips') return []
    const drafted = new Set(this.draft.value ? clipsAdded(this.mix, this.shown.value) : [])
    const isPicked = (clip: Clip): boolean => picked.clips.has(clip) || drafted.has(clip)
    const channels = this.draft.value ? this.shown.value.channels : this.desk.channels.value
    return [...channels.values()].flatMap(({ id, clips }) =>
      placeClips(id, clips.filter(isPicked), this.sources),
    )
  })

  constructor(desk: LocalDeskState) {
    const { session } = desk
    this.desk = desk
    this.view = new TimeView(
      computed(() => {
        const { markers, loop, automation } = this.mix
        const ends = [...automation.values()].map((points) => points.at(-1)![0])
        const times = [...markers.map(({ at }) => at), loop?.to ?? 0, ...ends]
        return Math.max(session.transport.lengthSeconds.value || EMPTY_SECONDS, ...times)
      }),
    )
    session.lastTouched.subscribe((address) => {
      this.lastTouched.value = laneAddressOf(address ?? '') ?? this.lastTouched.peek()
    })
    let before = session.mix.peek()
    effect(() => {
      void session.outline.value
      untracked(() => {
        this.#adopt(before)
        before = this.mix
      })
    })
  }

  get mix(): Mix {
    return this.desk.session.mix.value
  }

  get sources(): SourceInfo {
    const { sampleRate, platform } = this.desk.session
    return { sampleRate, shapeOf: (src) => platform.shapeOf(src) }
  }

  get playheadSeconds(): number {
    return this.desk.session.transport.seconds.peek()
  }

  get row(): Row | undefined {
    return this.rows.value.find(({ key }) => key === this.cursor.value)
  }

  frameAt(seconds: number): number {
    return Math.round(seconds * this.desk.session.sampleRate)
  }

  secondsOf(frames: number): number {
    return frames / this.desk.session.sampleRate
  }

  clipsOn(channel: string): PlacedClip[] {
    return placeClips(channel, this.mix.channels.get(channel)?.clips ?? [], this.sources)
  }

  seek(seconds: number): void {
    seek(this.desk, seconds)
  }

  pickClips(clips: readonly PlacedClip[]): void {
    this.picked.value = { kind: 'clips', clips: new Set(clips.map(({ clip }) => clip)) }
  }

  /** Applies a change as one undo step. Returns the clips that it created, and adds them to a selection of clips. */
  commit(change: Change): Clip[] {
    const before = this.mix
    return batch(() => {
      this.draft.value = undefined
      this.view.hold()
      this.desk.edit(change)
      const added = clipsAdded(before, this.mix)
      const picked = this.picked.value
      if (picked?.kind === 'clips')
        this.picked.value = { ...picked, clips: new Set([...picked.clips, ...added]) }
      return added
    })
  }

  setOpen(owner: OwnerPath, open: boolean): void {
    this.#opened.value = withMember(this.#opened.value, owner, open)
  }

  keepLane(address: Address, kept: boolean): void {
    this.#kept.value = withMember(this.#kept.value, address, kept)
  }

  showLane(address: Address): void {
    this.keepLane(address, true)
    this.setOpen(parseAddress(address)!.owner, true)
    this.goToRow(address)
  }

  goToRow(key: Row['key']): void {
    this.cursor.value = key
    const { row } = this
    if (row)
      this.scrollTopPx.value = clamp(
        this.scrollTopPx.value,
        bottomOf(row) - this.room.value.heightPx,
        row.topPx,
      )
  }

  /**
   * Resets the timeline for a newly opened mix, which is one with no history. Otherwise, expands any lane that
   * automation recording has just created.
   */
  #adopt(before: Mix): void {
    const { session } = this.desk
    if (!session.history.next.undo.value && !session.history.next.redo.value) {
      this.view.fit()
      this.picked.value = undefined
      this.#opened.value = new Set()
      this.#kept.value = new Set()
    } else if (this.desk.read('automation/mode') !== 'read') {
      for (const key of this.mix.automation.keys()) {
        if (before.automation.has(key)) continue
        const { owner, address } = parseAddress(key)!
        this.setOpen(owner, true)
        this.goToRow(address)
      }
    }
  }
}

function withMember<T>(set: ReadonlySet<T>, member: T, isIn: boolean): Set<T> {
  return new Set(isIn ? [...set, member] : [...set].filter((each) => each !== member))
}
