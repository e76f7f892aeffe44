import * as v from 'valibot'

const id = v.pipe(v.string(), v.regex(/^[^/+#]+$/))
const named = { id, name: v.string() }
const color = v.fallback(v.optional(v.pipe(v.string(), v.hexColor())), undefined)
const peaks = v.array(v.number())
const positive = v.pipe(v.number(), v.minValue(0))

/** The parts of the mixer's messages that a surface reads. */
const MESSAGES = {
  mix: v.object({
    name: v.string(),
    sampleRate: v.pipe(v.number(), v.minValue(1)),
    lengthSeconds: positive,
    channels: v.array(v.object({ ...named, color, stereo: v.boolean() })),
    buses: v.optional(v.array(v.object({ ...named, color })), []),
    gangs: v.array(v.object({ ...named, members: v.array(id) })),
    knobs: v.array(v.object(named)),
    scenes: v.array(v.object(named)),
    pads: v.array(v.object(named)),
  }),
  meters: v.object({
    master: peaks,
    ch: v.record(v.string(), peaks),
    bus: v.optional(v.record(v.string(), peaks), {}),
    loudness: v.nullish(v.array(v.nullable(v.number()))),
  }),
  state: v.object({ val: v.unknown(), GUID: v.optional(v.unknown()), seq: v.optional(v.unknown()) }),
  reply: v.object({
    id: v.optional(v.number()),
    values: v.optional(v.record(v.string(), v.unknown())),
    error: v.optional(v.string()),
  }),
}

export type MixerMessage<Kind extends keyof typeof MESSAGES> = v.InferOutput<(typeof MESSAGES)[Kind]>

/** Undefined for an empty payload (a cleared topic) or an invalid one, which another client of the broker may send. */
export function readMessage<Kind extends keyof typeof MESSAGES>(
  kind: Kind,
  text: string,
): MixerMessage<Kind> | undefined {
  try {
    return v.parse(MESSAGES[kind], JSON.parse(text))
  } catch {
    return undefined
  }
}
