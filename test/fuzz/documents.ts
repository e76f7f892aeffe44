// The mix that the fuzzer mutates, and that its MQTT messages refer to.
import { CASES } from '../release/mixes.ts'

const { mix } = CASES.controls
const clip = {
  src: 'low.wav',
  at: 1.5,
  from: 0.1,
  length: 0.5,
  fadeIn: 0.1,
  fadeOut: 0.1,
  gain: -3,
  channel: 0,
}

export const MIX = {
  ...mix,
  layout: '5.1',
  channels: [...mix.channels, { id: 'c', format: 'stereo', clips: [clip, { src: 'l.wav', right: 'r.wav' }] }],
  gangs: [{ id: 'g', members: ['a', 'b'] }],
  buses: [{ id: 'verb' }],
  values: {
    ...mix.values,
    'bus/verb/effect': 'reverb',
    'ch/a/send/verb/gain': -6,
    'ch/b/output': 'bus/verb',
    'ch/c/level': -3,
    'ch/c/azimuth': 30,
    'gang/g/offset': -2,
  },
  automation: {
    'ch/c/pan': [
      [0, -60],
      [2, 60],
    ],
    'ch/c/mute': [[1, true]],
  },
}

/** The payload of the `mix` topic. */
export const DESCRIPTION = {
  name: 'Controls',
  sampleRate: 48000,
  lengthSeconds: 2,
  channels: MIX.channels.map(({ id }) => ({ id, name: id, color: '#f0695a', stereo: id === 'c' })),
  buses: [{ id: 'verb', name: 'Reverb' }],
  gangs: [{ id: 'g', name: 'Gang', members: ['a', 'b'] }],
  knobs: [{ id: 'k', name: 'Spread' }],
  scenes: [{ id: 'quiet', name: 'Quiet' }],
  pads: [{ id: 'p', name: 'Stab' }],
}
