import type { MixChange } from '../mix/file/mix-draft.ts'
import { type MixFile, writeMix } from '../mix/file/mix-file.ts'
import type { Value } from '../mix/mix.ts'
import { addressesOf } from '../mix/parameters/address.ts'
import { hasWildcard, matcher } from '../mix/parameters/pattern.ts'
import { BrowserSession } from './browser-session.ts'
import { exportMix } from './export/exporter.ts'
import type { RenderOptions } from './export/render-options.ts'
import {
  type AddOptions,
  type AudioInput,
  Importer,
  type ImportResult,
  type LoadOptions,
} from './import/importer.ts'

/**
 * Called for each change. `origin` says what caused it: `api`, `console`, `panel`, `mqtt`, `midi`, `scene`, `undo`,
 * `load`, `automation` or `transport`.
 */
export type Listener = (address: string, value: Value, origin: string) => void

/** Options for `createMixer`. */
export interface MixerOptions {
  /** The page's own context. The mixer then runs at its rate, and never closes it. */
  readonly context?: AudioContext
}

/** A mix and the engine that plays it. Only playback needs a user gesture; loading, editing and rendering do not. */
export interface Mixer {
  /** Resolves once the mixer can be used, and every load or import requested so far has finished. */
  readonly ready: Promise<void>
  /** The last node before the destination. Null until the first `play()` has resolved. */
  readonly output: AudioNode | null
  /** Adds channels for audio files and zips of them, or their URLs, as one undo step. Resolves when they can be played. */
  addFiles(files: Iterable<AudioInput>, options?: AddOptions): Promise<ImportResult>
  /** Replaces the mix with an object, or a mix file or bundle as a Blob or a URL. Resolves when it can be played. */
  load(mix: MixFile | object | Blob | URL | string, options?: LoadOptions): Promise<ImportResult>
  /**
   * Changes the mix while it plays. `change` gets a copy of the mix file and alters it, and the difference is applied as
   * one undo step. Resolves when any new audio is playable. An invalid result rejects, and changes nothing.
   */
  edit(change: MixChange): Promise<ImportResult>
  /** A copy of the mix in the mix file format, which `load` accepts. */
  toJSON(): MixFile
  /** The value at an address such as `ch/kick/pan`, with automation applied. An unknown address throws. */
  get(address: string): Value
  /** A number out of range is clamped. A wrong type or address throws, and changes nothing. */
  set(address: string, value: Value): void
  /** The values at addresses, which may hold the wildcards `+` and `#`. */
  nab(addresses: string | Iterable<string>): Record<string, Value>
  /** Sets many values atomically: they take effect on the same sample frame, and form one undo step. */
  rig(values: Readonly<Record<string, Value>>): void
  /**
   * Calls the listener for each change at matching addresses, including derived ones. Returns a function that
   * unsubscribes.
   */
  subscribe(pattern: string, listener: Listener): () => void
  /**
   * Starts playback, and resolves once the engine is running. Browsers allow sound only after a user gesture on the
   * page.
   */
  play(): Promise<void>
  /** Stops, and keeps the position. */
  pause(): void
  /** Moves the playhead, whether playing or not. */
  seek(seconds: number): void
  /** Undoes the last edit, if there is one. */
  undo(): void
  /** Redoes the last undone edit, if there is one. */
  redo(): void
  /** Streams the mix as a file `to` a writable. */
  render(options: RenderOptions & { readonly to: WritableStream<Uint8Array> }): Promise<undefined>
  /** Renders the mix to a Blob backed by a temporary file, which is valid until `dispose()`. */
  render(options?: RenderOptions): Promise<Blob>
  /** Stops the sound and all work, and removes the temporary files. */
  dispose(): Promise<void>
}

/** A public `Mixer`, with the internal objects that the console uses. */
export interface MixerParts {
  readonly mixer: Mixer
  readonly session: BrowserSession
  readonly importer: Importer
}

/** The key under which a mixer carries its session, for this package's own elements. */
const SESSION = Symbol('session')

export function sessionOf(mixer: Mixer): BrowserSession | undefined {
  return (mixer as { [SESSION]?: BrowserSession })[SESSION]
}

export function assembleMixer({ context }: MixerOptions = {}): MixerParts {
  const session = new BrowserSession(context)
  const importer = new Importer(session)
  const set = (address: string, value: Value): void => session.write({ [address]: value }, 'api')
  const expand = (pattern: string): string[] =>
    hasWildcard(pattern) ? addressesOf(session.mix.peek()).filter(matcher(pattern)) : [pattern]

  const mixer: Mixer = {
    get ready() {
      return importer.idle.then(() => {})
    },
    get output() {
      return session.engine.output
    },
    addFiles: (files, options) =>
      importer.addFiles(files, options?.signal, options?.stamps ? 'stamps' : undefined),
    load: (mix, options) => importer.load(mix, options),
    edit: (change) => importer.edit(change),
    toJSON: () => writeMix(session.mix.peek()),
    get: (address) => session.get(address),
    set,
    nab(patterns = '#') {
      const addresses = (typeof patterns === 'string' ? [patterns] : [...patterns]).flatMap(expand)
      return Object.fromEntries(addresses.map((address) => [address, session.get(address)]))
    },
    rig: (values) => session.write(values, 'api'),
    subscribe: (pattern, listener) => session.subscribe(pattern, listener),
    async play() {
      set('transport/playing', true)
      await session.engine.started
    },
    pause: () => set('transport/playing', false),
    seek: (seconds) => set('transport/position', seconds),
    undo: () => session.step('undo'),
    redo: () => session.step('redo'),
    render: (async (options: RenderOptions = {}) =>
      (await exportMix(session, options)).blob) as Mixer['render'],
    dispose: () => session.dispose(),
  }
  Object.defineProperty(mixer, SESSION, { value: session })
  return { mixer, session, importer }
}

/** A mixer with no user interface. */
export function createMixer(options?: MixerOptions): Mixer {
  return assembleMixer(options).mixer
}
