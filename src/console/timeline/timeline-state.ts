import { batch, computed, effect, type ReadonlySignal, signal, untracked } from '@preact/signals'
import { type PlacedClip, placeClips, type SourceInfo } from '../../mix/edits/clip-edits.ts'
import { laneAddressOf } from '../../mix/edits/lane-edits.ts'
import type { Clip, Mix } from '../../mix/mix.ts'
import { isValidIn, parseAddress } from '../../mix/parameters/address.ts'
import type { Address, OwnerPath } from '../../mix/parameters/builders.ts'
import { clamp } from '../../mix/scales/scale.ts'
import type { LocalDeskState } from '../local-desk-state.ts'
import { seek } from '../transport-actions.ts'
import { bottomOf, layOutRows, type Row, type RowSpace } from './rows.ts'
import { TimeView } from './time-view.ts'

/** The length shown for a mix that has no audio yet. */
const EMPTY_SECONDS = 60

export type MixEdit = (mix: Mix) => Mix

/** `clips` also keeps the earlier versions of each edited clip, so that the clip is still selected after an undo. */
export type TimelineSelection =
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
  readonly snapEnabled = signal(true)
  readonly drawMode = signal(false)
  readonly selected = signal<TimelineSelection | undefined>(undefined)
  /** The `key` of the row that keyboard commands act on. */
  readonly cursor = signal<Row['key'] | undefined>(undefined)
  /** The edit of a drag in progress. It is shown, but it is not heard or undoable until it is committed. */
  readonly draft = signal<MixEdit | undefined>(undefined)
  /** The time that a drag has snapped to. */
  readonly snapLineSeconds = signal<number | undefined>(undefined)
  readonly rowSpace = signal<RowSpace>({ heightPx: 0, minRowPx: 20 })
  readonly scrollTopPx = signal(0)
  /** The automatable address of the control that was last touched. */
  readonly lastTouched = signal<Address | undefined>(undefined)
  /** Set it to a label to focus that field of the inspector, or to '' to focus the first. */
  readonly fieldToFocus = signal<string | undefined>(undefined)
  readonly #expanded = signal<ReadonlySet<OwnerPath>>(new Set())
  /** Lanes that are shown even while they have no points. */
  readonly #pinnedLanes = signal<ReadonlySet<Address>>(new Set())
  readonly #automation = computed(() => this.mix.automation)

  /** The mix with the draft applied, and two parts of it that change less often. */
  readonly previewMix: ReadonlySignal<Mix> = computed(() => this.draft.value?.(this.mix) ?? this.mix)
  readonly markers = computed(() => this.previewMix.value.markers)
  readonly loop = computed(() => this.previewMix.value.loop)

  readonly rows: ReadonlySignal<readonly Row[]> = computed(() => {
    const { session, channels } = this.desk
    void session.outline.value
    const pinned = [...this.#pinnedLanes.value].filter((address) =>
      isValidIn(session.mix.peek(), address, undefined),
    )
    const addresses = new Set([...this.#automation.value.keys(), ...pinned])
    return layOutRows([...channels.value.keys()], addresses, this.#expanded.value, this.rowSpace.value)
  })

  /** The selected clips, with the draft applied. */
  readonly clips: ReadonlySignal<readonly PlacedClip[]> = computed(() => {
    const selected = this.selected.value
    if (selected?.kind !== 'clips') return []
    const drafted = new Set(this.draft.value ? clipsAdded(this.mix, this.previewMix.value) : [])
    const isSelected = (clip: Clip): boolean => selected.clips.has(clip) || drafted.has(clip)
    const channels = this.draft.value ? this.previewMix.value.channels : this.desk.channels.value
    return [...channels.values()].flatMap(({ id, clips }) =>
      placeClips(id, clips.filter(isSelected), this.sources),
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
        this.#onOutlineChange(before)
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

  selectClips(clips: readonly PlacedClip[]): void {
    this.selected.value = { kind: 'clips', clips: new Set(clips.map(({ clip }) => clip)) }
  }

  /** Applies a change as one undo step. Returns the clips that it created, and adds them to a selection of clips. */
  commit(change: MixEdit): Clip[] {
    const before = this.mix
    return batch(() => {
      this.draft.value = undefined
      this.view.holdExtent()
      this.desk.edit(change)
      const added = clipsAdded(before, this.mix)
      const selected = this.selected.value
      if (selected?.kind === 'clips')
        this.selected.value = { ...selected, clips: new Set([...selected.clips, ...added]) }
      return added
    })
  }

  setExpanded(owner: OwnerPath, open: boolean): void {
    this.#expanded.value = withMember(this.#expanded.value, owner, open)
  }

  setLanePinned(address: Address, pinned: boolean): void {
    this.#pinnedLanes.value = withMember(this.#pinnedLanes.value, address, pinned)
  }

  showLane(address: Address): void {
    this.setLanePinned(address, true)
    this.setExpanded(parseAddress(address)!.owner, true)
    this.goToRow(address)
  }

  goToRow(key: Row['key']): void {
    this.cursor.value = key
    const { row } = this
    if (row)
      this.scrollTopPx.value = clamp(
        this.scrollTopPx.value,
        bottomOf(row) - this.rowSpace.value.heightPx,
        row.topPx,
      )
  }

  /**
   * Resets the timeline for a newly opened mix, which is one with no history. Otherwise, expands any lane that
   * automation recording has just created.
   */
  #onOutlineChange(before: Mix): void {
    const { session } = this.desk
    if (!session.history.next.undo.value && !session.history.next.redo.value) {
      this.view.fit()
      this.selected.value = undefined
      this.#expanded.value = new Set()
      this.#pinnedLanes.value = new Set()
    } else if (this.desk.read('automation/mode') !== 'read') {
      for (const key of this.mix.automation.keys()) {
        if (before.automation.has(key)) continue
        const { owner, address } = parseAddress(key)!
        this.setExpanded(owner, true)
        this.goToRow(address)
      }
    }
  }
}

function withMember<T>(set: ReadonlySet<T>, member: T, isIn: boolean): Set<T> {
  return new Set(isIn ? [...set, member] : [...set].filter((each) => each !== member))
}
