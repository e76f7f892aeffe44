import { nameOf } from '../../mix/mix.ts'
import { colorOf } from '../../mix/palette.ts'
import { LAYOUTS } from '../../mix/spatial/layouts.ts'
import type { MixClient } from '../../mixer/client.ts'
import type { MixPayload } from './topics.ts'

export function describeMix(client: MixClient, guid: string): MixPayload {
  const mix = client.mix.peek()
  const { sampleRate, layout, isStereo } = client.outline.peek()
  return {
    name: mix.name ?? '',
    sampleRate,
    lengthSeconds: client.transport.lengthSeconds.peek(),
    GUID: guid,
    channels: [...mix.channels.values()].map((channel) => ({
      id: channel.id,
      name: nameOf(channel),
      color: colorOf(channel),
      stereo: isStereo(channel.id),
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
    speakers: LAYOUTS[layout].speakers.map(({ label }) => label),
  }
}
