import { MAX_MIX_FILE_BYTES } from '../limits.ts'
import {
  type Breakpoint,
  type Bus,
  type Channel,
  EMPTY_MIX,
  type Gang,
  LAYOUT,
  layoutOf,
  type Marker,
  type Mix,
  type Pad,
  type Scene,
  type SuperKnob,
  type TimeRange,
  type Value,
} from '../mix.ts'
import { busOrder } from '../plan/routing.ts'
import type { LayoutName } from '../spatial/layouts.ts'
import { decodeText } from '../text/decode-text.ts'
import { checkSceneNumbers, checkShape, withParts } from './mix-parts.ts'
import { FORMAT, VERSION } from './mix-schema.ts'
import { checkListSizes, checkTextSize } from './size-limits.ts'

/** A mix as it is saved. Keys that this version does not know are kept. */
export interface MixFile {
  format: typeof FORMAT
  version: number
  name?: string
  sampleRate?: number
  layout?: LayoutName
  channels: Channel[]
  gangs?: Gang[]
  buses?: Bus[]
  scenes?: Scene[]
  pads?: Pad[]
  loop?: TimeRange
  markers?: readonly Marker[]
  knobs?: SuperKnob[]
  values?: Record<string, Value>
  automation?: Record<string, readonly Breakpoint[]>
  panel?: object
  [key: string]: unknown
}

/** Whether a file that starts with these bytes is text that opens a JSON object. A kilobyte is enough. */
export function looksLikeJson(head: Uint8Array): boolean {
  // With its zero bytes removed, ASCII text in UTF-16 is the same as in UTF-8.
  const text = String.fromCharCode(...head.subarray(0, 1024).filter(Boolean))
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(\{|\/[/*]|```)/.test(text)
}

/** Call it before reading the file, which could be of any size. */
export function checkMixSize(bytes: number): void {
  if (bytes > MAX_MIX_FILE_BYTES)
    throw new Error(`This is too large for a mix file: the limit is ${MAX_MIX_FILE_BYTES / 1e6} MB.`)
}

export async function parseMixBytes(bytes: Uint8Array): Promise<Mix> {
  checkMixSize(bytes.length)
  return parseMixText(decodeText(bytes))
}

/**
 * Escapes single backslashes in hand-typed Windows paths such as `"takes\bass.wav"`, which JSON would read as escapes.
 */
function doubleLoneBackslashes(text: string): string {
  return text.replace(/"(?:src|right)"\s*:\s*"(?:[^"\\\n]|\\.){0,4096}"/g, (entry) =>
    entry.replace(/\\(u[\da-f]{4}|.)/gi, (all, next: string) =>
      /^(u.{4}|["\\/])$/.test(next) ? all : `\\${all}`,
    ),
  )
}

export async function parseMixText(given: string): Promise<Mix> {
  checkMixSize(given.length)
  checkTextSize(given)
  const text = doubleLoneBackslashes(given)
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch {
    // The lenient parser is far slower, and 5 kB more to fetch, so it is used only for text that is not strict JSON.
    const { parseJson } = await import('../text/parse-json.ts')
    json = parseJson(text).json
  }
  return readGivenMix(json)
}

/** Reads a mix that comes from outside. It has checks that `readMix` leaves out, so that a saved mix always opens. */
export function readGivenMix(json: unknown): Mix {
  checkListSizes(json)
  const mix = readMix(json)
  for (const scene of mix.scenes.values()) checkSceneNumbers(scene)
  return mix
}

export function readMix(json: unknown): Mix {
  const parts = checkShape(json)
  const { name, sampleRate, layout, loop, markers, panel, values, automation, ...others } = parts
  const { channels, gangs, buses, knobs, scenes, pads, ...rest } = others
  const mix = withParts(
    // The file's own `version` may be quoted, and is saved as a number.
    { ...EMPTY_MIX, name, sampleRate, loop, markers, panel, rest: { ...rest, version: VERSION } },
    { ...parts, values: layout ? { [LAYOUT]: layout, ...values } : values },
  )
  busOrder(mix)
  return mix
}

export function writeMix(mix: Mix): MixFile {
  const { name, sampleRate, channels, gangs, values, automation, loop, panel, rest } = mix
  const ifAny = <T>(list: ReadonlyMap<string, T>): T[] | undefined =>
    list.size ? [...list.values()] : undefined
  const file: MixFile = {
    format: FORMAT,
    version: VERSION,
    name,
    sampleRate,
    layout: layoutOf(mix),
    ...rest,
    channels: [...channels.values()],
    gangs: [...gangs.values()],
    buses: ifAny(mix.buses),
    knobs: ifAny(mix.knobs),
    values: Object.fromEntries([...values].filter(([address]) => address !== LAYOUT)),
    automation: automation.size ? Object.fromEntries(automation) : undefined,
    loop,
    markers: mix.markers.length ? mix.markers : undefined,
    scenes: ifAny(mix.scenes),
    pads: ifAny(mix.pads),
    panel,
  }
  // A deep copy without the undefined keys: the caller may change it.
  return JSON.parse(JSON.stringify(file))
}
