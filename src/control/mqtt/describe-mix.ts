import { nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import type { Session } from '../../mixer/session.ts'
import type { MixPayload } from './topics.ts'

export function describeMix(session: Session, guid: string): MixPayload {
  const mix = session.mix.peek()
  const plan = session.plan.peek()!
  const stereo = new Set(plan.channels.filter((channel) => channel.stereo).map(({ id }) => id))
  return {
    name: mix.name ?? '',
    sampleRate: plan.sampleRate,
    lengthSeconds: plan.frames / plan.sampleRate,
    GUID: guid,
    channels: [...mix.channels.values()].map((channel) => ({
      id: channel.id,
      name: nameOf(channel),
      color: colorOf(channel),
      stereo: stereo.has(channel.id),
      gang: mix.gangOf.get(channel.id),
    })),
    gangs: [...mix.gangs.values()].map((gang) => ({
      id: gang.id,
      name: nameOf(gang),
      members: gang.members,
    })),
    buses: [...mix.buses.values()].map((bus) => ({ id: bus.id, name: nameOf(bus), color: colorOf(bus) })),
    knobs: [...mix.knobs.values()].map((knob) => ({ id: knob.id, name: nameOf(knob) })),
    scenes: [...mix.scenes.values()].map((scene) => ({ id: scene.id, name: nameOf(scene) })),
    pads: [...mix.pads.values()].map((pad) => ({ id: pad.id, name: nameOf(pad) })),
    speakers: LAYOUTS[plan.layout].speakers.map(({ label }) => label),
  }
}
