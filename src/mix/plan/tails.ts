import { addressOf } from '../parameters/builders.ts'
import { EFFECTS } from '../parameters/processing-parameters.ts'
import { LAYOUTS } from '../spatial/layouts.ts'
import type { MasterPlan, Plan } from './plan.ts'
import { targetsOf } from './routing.ts'

const TAIL_DB = 80
const MAX_TAIL_SECONDS = 60
/** The extra delay through the reverb's diffusers and output taps. */
const REVERB_SPREAD_SECONDS = 0.07
/** With full damping, low frequencies decay for this many times the decay setting. */
const REVERB_BASS_RATIO = 1.07
/** The longest delay that the damping filter adds to each repeat. */
const DAMPING_LAG_SECONDS = 0.0002

/** The latency of the limiter's peak detector. */
export const LIMITER_DETECTOR_FRAMES = 64
/** The time that the limiter has to reduce its gain before a detected peak. */
const LIMITER_LOOK_AHEAD_SECONDS = 0.004

export function limiterDelayFrames(sampleRate: number): number {
  return LIMITER_DETECTOR_FRAMES + Math.round(LIMITER_LOOK_AHEAD_SECONDS * sampleRate)
}

/** Stems and ADM objects are summed elsewhere, so there is no master to limit. */
export function canLimit({ tracks, layout }: MasterPlan): boolean {
  return tracks <= LAYOUTS[layout].speakers.length
}

/** The master's latency. An export trims this much from its start. */
export function latencyFrames(plan: Plan): number {
  const address = 'master/limiter/on'
  const inPath = plan.values.get(address) === true || plan.automation.has(address)
  return inPath && canLimit(plan) ? limiterDelayFrames(plan.sampleRate) : 0
}

function effectSeconds({ values, automation }: Plan, bus: string): number {
  const maxOf = (name: keyof typeof EFFECTS): number =>
    automation.get(addressOf('bus', bus, name))?.values.reduce((a, b) => Math.max(a, b)) ??
    Number(values.get(addressOf('bus', bus, name)) ?? EFFECTS[name].default)
  const effect = values.get(addressOf('bus', bus, 'effect'))
  if (effect === 'reverb' && maxOf('reverb/mix') > 0) {
    const decaySeconds = maxOf('reverb/decay') * REVERB_BASS_RATIO * (TAIL_DB / 60)
    return maxOf('reverb/predelay') / 1000 + REVERB_SPREAD_SECONDS + decaySeconds
  }
  if (effect === 'delay' && maxOf('delay/mix') > 0) {
    const repeats = Math.ceil(TAIL_DB / (-20 * Math.log10(maxOf('delay/feedback') / 100)))
    return ((1 + repeats) * maxOf('delay/time')) / 1000 + repeats * DAMPING_LAG_SECONDS
  }
  return 0
}

/** How long the buses ring on after the last clip, until they are 80 dB down. */
export function tailFrames(plan: Plan): number {
  // How long after the last clip each bus is still fed. One that nothing reaches has no entry.
  const fedSeconds = new Map<string, number>()
  for (const channel of plan.channels) {
    if (channel.clips.length) for (const id of targetsOf(channel)) fedSeconds.set(id, 0)
  }
  let longest = 0
  for (const bus of plan.buses) {
    if (!fedSeconds.has(bus.id)) continue
    const seconds = fedSeconds.get(bus.id)! + effectSeconds(plan, bus.id)
    for (const id of targetsOf(bus)) fedSeconds.set(id, Math.max(seconds, fedSeconds.get(id) ?? 0))
    longest = Math.max(longest, seconds)
  }
  return Math.ceil(Math.min(longest, MAX_TAIL_SECONDS) * plan.sampleRate)
}
