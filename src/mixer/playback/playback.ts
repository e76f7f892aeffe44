import { batch, signal } from '@preact/signals-core'
import type { Command } from '../../../worklets/engine/engine.ts'
import { REPORT } from '../../../worklets/engine/protocol.ts'
import { MeterFeed } from '../../audio/meter-feed.ts'
import type { Value } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import type { Plan } from '../../mix/plan/plan.ts'
import type { Platform, Rig } from '../platform.ts'
import { type Problems, reasonOf } from '../problems.ts'

interface PlaybackOwner {
  readonly platform: Platform
  readonly problems: Problems
  /** As things stand now, with the latest values. */
  livePlan(): Plan
  /** The engine has moved the transport by itself. */
  onMove(): void
}

/** How long a context gets to come back when asked, before a new one takes its place. */
const REVIVE_MS = 1000

/** An engine that keeps dying is left off: this many deaths within this time. */
const MOST_CRASHES = 3
const CRASH_MEMORY_MS = 30_000

const HIT = /^pad\/.+\/hit$/
/** Switches that make sound while the transport stands. */
const SOUNDING = /^(ch\/.+\/monitor|generator\/on)$/

function switchedOn(pattern: RegExp, values: ReadonlyMap<string, Value> | undefined): [string, Value][] {
  return [...(values ?? [])].filter(([address, value]) => value === true && pattern.test(address))
}

/** The transport as the page sees it. It makes no audio context until it is first asked for sound. */
export class Playback {
  readonly playing = signal(false)
  readonly loop = signal(false)
  readonly seconds = signal(0)
  readonly lengthSeconds = signal(0)
  /** Times that the disk was late, and the blocks of silence that this caused. */
  readonly dropouts = signal(0)
  readonly starvedBlocks = signal(0)
  /** It is playing, but the whole transport waits for a download. */
  readonly buffering = signal(false)
  /** The browser or the device has stopped the sound. */
  readonly interrupted = signal(false)
  readonly deviceId = signal('')
  /** How many channels the device has, as far as is known before it has played. */
  readonly outputs = signal(2)
  readonly meters = new MeterFeed()
  /** The speaker of the plan's layout that the generator's walk has come to, or −1. */
  readonly walkSpeaker = signal(-1)
  /** From when it is up until it is closed. */
  readonly engine = signal<Rig | undefined>(undefined)
  /** A take is under way, so the playhead may be beyond the end of the mix. */
  recording = false
  readonly #owner: PlaybackOwner
  #rig: Rig | undefined
  #sampleRate = 0
  #serial = 0
  #watched = ''
  #crashTimes: number[] = []
  /** Pads that were hit while the engine was coming up. */
  #earlyHits: [string, Value][] | undefined

  constructor(owner: PlaybackOwner) {
    this.#owner = owner
  }

  get output(): AudioNode | null {
    return this.#rig?.node ?? null
  }

  get frame(): number {
    return Math.round(this.seconds.peek() * this.#sampleRate)
  }

  /** Settles when the engine is up, or has failed to come up. */
  get started(): Promise<void> {
    return this.#rig?.started ?? Promise.resolve()
  }

  /** The engine, unless it fails or is closed on its way up. */
  async whenUp(): Promise<Rig | undefined> {
    await this.started.catch(() => {})
    return this.engine.peek()
  }

  configure(plan: Plan): void {
    const { sampleRate, frames } = plan
    if (sampleRate !== this.#sampleRate) this.close()
    this.#sampleRate = sampleRate
    this.lengthSeconds.value = frames / sampleRate
    this.meters.configure(plan)
    this.#rig?.configure(plan)
    if (!this.recording && this.seconds.peek() > frames / sampleRate) this.command({ seekFrame: frames })
    if (!this.#rig && switchedOn(SOUNDING, plan.values).length) this.power()
  }

  reopen(plan: Plan): void {
    this.#rig?.reopen?.(plan)
  }

  /** Playing from the very end starts again from the top. */
  command(command: Command): void {
    const { playing, loop, values } = command
    const lastFrame = Math.round(this.lengthSeconds.peek() * this.#sampleRate)
    let seekFrame = command.seekFrame === undefined ? undefined : Math.min(command.seekFrame, lastFrame)
    if (playing && !this.playing.peek() && !this.recording && (seekFrame ?? this.frame) >= lastFrame)
      seekFrame = 0
    const hits = switchedOn(HIT, values)
    if (playing || hits.length || switchedOn(SOUNDING, values).length) this.power()
    this.#earlyHits?.push(...hits)
    batch(() => {
      this.playing.value = playing ?? this.playing.peek()
      this.loop.value = loop ?? this.loop.peek()
      if (seekFrame !== undefined) this.seconds.value = seekFrame / this.#sampleRate
    })
    if (playing !== undefined || seekFrame !== undefined) this.#serial++
    this.#rig?.command({ ...command, seekFrame, serial: this.#serial })
  }

  /** Brings back interrupted sound, in place. Call it within a gesture. */
  revive(): void {
    const rig = this.#rig
    const context = rig?.context
    if (!context) return
    if (context.state === 'closed') {
      this.#restart()
      return
    }
    const { currentTime } = context
    rig.wake?.()
    setTimeout(() => {
      if (this.#rig === rig && context.currentTime === currentTime && this.interrupted.peek()) this.#restart()
    }, REVIVE_MS)
  }

  /** Plays on from the same place. An empty id is the system's default. */
  useDevice(id: string): void {
    this.deviceId.value = id
    this.#restart()
  }

  /** Has `meters.scope` follow a strip, such as `ch/kick`; empty for none. */
  watch(owner: string): void {
    this.#watched = owner
    this.command({ spectrumOf: owner })
  }

  resetLoudness(): void {
    this.#rig?.resetLoudness()
  }

  #restart(): void {
    const playing = this.playing.peek()
    const powered = this.#rig !== undefined
    this.close()
    if (powered) this.power()
    if (playing) this.command({ playing })
  }

  close(): void {
    this.#rig?.close()
    this.#rig = undefined
    this.#earlyHits = undefined
    this.engine.value = undefined
    this.playing.value = false
    this.buffering.value = false
    this.interrupted.value = false
  }

  /** Starts the engine without playing. */
  power(): void {
    if (this.#rig?.context?.state === 'closed') this.close()
    if (this.#rig) this.#rig.wake?.()
    else this.#build()
  }

  #build(): void {
    const { problems, platform } = this.#owner
    const fail = (reason: string): void => {
      if (this.#rig !== rig) return
      this.close()
      problems.add({ name: 'Sound', reason })
      this.#owner.onMove()
    }
    this.#earlyHits = []
    const rig: Rig = platform.createRig(this.#sampleRate, this.deviceId.peek(), {
      initialState: (outputs) => {
        this.outputs.value = outputs
        const plan = this.#owner.livePlan()
        this.meters.configure(plan)
        const values = new Map(this.#earlyHits)
        this.#earlyHits = undefined
        const { frame: seekFrame, playing, loop } = this
        return {
          plan,
          command: {
            values,
            seekFrame,
            playing: playing.peek(),
            loop: loop.peek(),
            spectrumOf: this.#watched,
            serial: this.#serial,
          },
        }
      },
      onReport: (report) => this.#receive(report),
      onStall: (stalled) => {
        this.interrupted.value = stalled
      },
      onReadFailure: (src, reason) => problems.add({ name: fileNameOf(src), reason }),
      onCrash: (reason) => {
        if (this.#rig !== rig) return
        const now = Date.now()
        this.#crashTimes = [...this.#crashTimes.filter((time) => now - time < CRASH_MEMORY_MS), now]
        if (this.#crashTimes.length >= MOST_CRASHES)
          return fail(`The engine keeps stopping: ${reason}. Your mix is intact: press play to try again.`)
        this.#restart()
        problems.add({ name: 'Sound', reason: `The engine was restarted: ${reason}. Your mix is intact.` })
      },
    })
    this.#rig = rig
    rig.started.then(
      () => {
        if (this.#rig === rig) this.engine.value = rig
      },
      (error: unknown) => fail(reasonOf(error)),
    )
  }

  #receive(report: Float64Array | Float32Array): void {
    if (report instanceof Float32Array) {
      this.meters.receiveScope(report)
      return
    }
    this.meters.receive(report)
    batch(() => {
      this.dropouts.value = report[REPORT.dropouts]!
      this.starvedBlocks.value = report[REPORT.starvedBlocks]!
      this.buffering.value = report[REPORT.buffering] === 1
      this.walkSpeaker.value = report[REPORT.walkSpeaker]!
      if (report[REPORT.serial] !== this.#serial) return
      this.seconds.value = report[REPORT.frame]! / this.#sampleRate
      this.playing.value = report[REPORT.playing] === 1
    })
    this.#owner.onMove()
  }
}
