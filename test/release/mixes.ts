// Version 1 mixes, each with the samples that release 0.1.0 gave for it in test/fixtures/v1/renders.
// A mix holds one feature, so that mending one result replaces one reference. Never edit a mix: add another.

const playing = (sources) => Object.entries(sources).map(([id, src]) => ({ id, clips: [{ src }] }))
const under = (owner, values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [`${owner}/${name}`, value]))
/** A lane from seconds and values in turn. */
const lane = (...flat) => flat.flatMap((seconds, index) => (index % 2 ? [] : [[seconds, flat[index + 1]]]))

const mix = (channels, values = {}, rest = {}) => ({
  format: 'gangway-mix',
  version: 1,
  sampleRate: 48000,
  channels: Array.isArray(channels) ? channels : playing(channels),
  values,
  ...rest,
})
const buses = (...ids) => ({ buses: ids.map((id) => ({ id })) })

/** The same settings on a mono channel, and on a bus that a stereo channel goes through. */
const onChannel = (src, values) => mix({ a: src }, under('ch/a', values))
const onBus = (src, values, rest = {}) =>
  mix({ a: src }, { 'ch/a/output': 'bus/x', ...under('bus/x', values) }, { ...buses('x'), ...rest })

const band = (number, type, freq, gain, q) => under(`eq/${number}`, { type, freq, gain, q })
const eqOf = (...types) => ({
  ...band(1, types[0], 180, 5, 1.1),
  ...band(2, types[1], 900, -7, 0.5),
  ...band(3, types[2], 3500, 4, 2.5),
  ...band(4, types[3], 12000, -3, 0.9),
})
const GATE = under('gate', { on: true, threshold: -16, range: -20, attack: 2, hold: 8, release: 12 })
const COMP = under('comp', {
  on: true,
  threshold: -24,
  ratio: 6,
  knee: 12,
  attack: 3,
  release: 20,
  makeup: 2,
})
const REVERB = {
  effect: 'reverb',
  ...under('reverb', { decay: 0.25, predelay: 8, size: 30, damping: 65, mix: 60 }),
}
const DELAY = { effect: 'delay', ...under('delay', { time: 17, feedback: 45, damping: 30, mix: 55 }) }
const LIMITER = { 'master/gain': 9, 'master/limiter/on': true, 'master/limiter/ceiling': -4 }

const ROOM = {
  ...under('ch/a', { spatial: true, azimuth: 100, elevation: 25, distance: 1.2, lfe: -6 }),
  ...under('ch/b', { spatial: true, azimuth: -140, elevation: -15, distance: 0.6, width: 100 }),
  'ch/c/pan': -30,
}
const room = (layout, values = {}) =>
  mix({ a: 'low.wav', b: 'stereo.wav', c: 'high.wav' }, { ...ROOM, ...values }, { layout })

const THREE = { a: 'low.wav', b: 'high.wav', c: 'stereo.wav' }
const GANGED = { gangs: [{ id: 'g', name: 'Gang', members: ['a', 'b'] }] }
const SENT = {
  ...under('ch/a', { gain: -6, 'send/x/gain': -3 }),
  'ch/b/output': 'bus/y',
  'bus/x/pan': -70,
  'bus/y/pan': 60,
}
const atRate = (sampleRate) =>
  mix({ a: `${sampleRate}.wav` }, under('ch/a', { ...band(1, 'bell', 2000, 4, 2), ...COMP }), { sampleRate })

/** `options` are those of an export. `monitored` is the number of frames to take from `gangway run` instead. */
export const CASES = {
  clips: {
    mix: mix([
      {
        id: 'a',
        clips: [
          { src: 'low.wav', at: 0.01, from: 0.02, length: 0.06, fadeIn: 0.01, fadeOut: 0.02, gain: -3 },
          { src: 'takes/short #1.wav', at: 0.05001, fadeIn: 0.05, fadeOut: 0.04 },
          { src: 'quad.wav', channel: 2, gain: -9 },
        ],
      },
    ]),
  },
  'clip-pair': { mix: mix([{ id: 'a', clips: [{ src: 'takes/short #1.wav', right: 'low.wav' }] }]) },
  'channel-formats': {
    mix: mix(
      [
        { id: 'a', format: 'mono', clips: [{ src: 'stereo.wav' }] },
        { id: 'b', format: 'stereo', clips: [{ src: 'high.wav' }] },
      ],
      { 'ch/a/pan': -40, 'ch/b/pan': 55 },
    ),
  },
  faders: {
    mix: mix(THREE, {
      ...under('ch/a', { trim: 3, invert: true, gain: -5, pan: -35 }),
      ...under('ch/b', { gain: -144, trim: 24 }),
      ...under('ch/c', { gain: -2, pan: 70 }),
      'master/gain': -1.5,
    }),
  },
  mute: { mix: mix(THREE, { 'ch/a/mute': true }) },
  solo: { mix: mix(THREE, { 'ch/a/solo': true, 'ch/b/solo': true, 'ch/b/mute': true }) },
  gang: {
    mix: mix(THREE, { 'ch/a/gain': 16, 'ch/b/gain': 9, 'gang/g/offset': -19, 'ch/c/gain': -9 }, GANGED),
  },
  'gang-mute': { mix: mix(THREE, { 'gang/g/mute': true }, GANGED) },
  'gang-solo': { mix: mix(THREE, { 'gang/g/solo': true }, GANGED) },
  levels: {
    mix: mix(
      THREE,
      { 'ch/a/gain': -4, 'gang/g/level': -8, 'ch/c/level': -3, 'ch/c/output': 'bus/x', 'bus/x/level': -2 },
      { ...GANGED, ...buses('x') },
    ),
  },
  bus: {
    mix: onBus(
      'stereo.wav',
      { trim: 2, invert: true, gain: -4, pan: 45, output: 'bus/y' },
      { buses: [{ id: 'x', name: 'Group', color: '#4080c0' }, { id: 'y' }] },
    ),
  },
  'bus-mute': { mix: mix(THREE, { ...SENT, 'bus/y/mute': true }, buses('x', 'y')) },
  'solo-subgroup': { mix: mix(THREE, { ...SENT, 'bus/y/solo': true }, buses('x', 'y')) },
  'solo-return': { mix: mix(THREE, { ...SENT, 'bus/x/solo': true, 'master/gain': 9 }, buses('x', 'y')) },
  'solo-sender': { mix: mix(THREE, { ...SENT, 'ch/a/solo': true }, buses('x', 'y')) },
  sends: {
    mix: mix(
      THREE,
      {
        ...under('ch/a', { gain: -8, pan: -100, 'send/x/gain': -2, 'send/x/pan': 40 }),
        ...under('ch/b', { gain: -20, mute: true, 'send/y/gain': -5, 'send/y/pre': true }),
        ...under('ch/c', { gain: -9, 'send/y/gain': -4, 'send/y/pan': -60 }),
        ...under('bus/x', { gain: -7, 'send/y/gain': -3, 'send/y/pan': 25, 'send/y/pre': true }),
      },
      buses('x', 'y'),
    ),
  },
  'high-pass': { mix: onChannel('hiss.wav', { 'hp/on': true, 'hp/freq': 700 }) },
  eq: { mix: onChannel('hiss.wav', eqOf('lowshelf', 'bell', 'bell', 'highshelf')) },
  'eq-shelves': { mix: onChannel('hiss.wav', eqOf('bell', 'highshelf', 'lowshelf', 'bell')) },
  'eq-treble': { mix: onChannel('hiss.wav', { ...band(4, 'bell', 16000, 12, 1), trim: -6 }) },
  'eq-bypass': {
    mix: mix(
      { a: 'hiss.wav' },
      {
        'ch/a/output': 'bus/x',
        ...under('ch/a', { 'eq/1/gain': 9, 'eq/bypass': true }),
        ...under('bus/x', { 'eq/2/gain': 9, 'eq/bypass': true, 'hp/on': true, 'hp/freq': 300 }),
      },
      buses('x'),
    ),
  },
  'bus-eq': {
    mix: onBus('stereo-bursts.wav', { ...eqOf('lowshelf', 'lowshelf', 'highshelf', 'highshelf'), gain: -6 }),
  },
  gate: { mix: onChannel('bursts.wav', GATE) },
  'bus-gate': { mix: onBus('stereo-bursts.wav', GATE) },
  compressor: { mix: onChannel('bursts.wav', COMP) },
  'bus-compressor': { mix: onBus('stereo-bursts.wav', COMP) },
  'side-chain': {
    mix: mix(
      { a: 'low.wav', b: 'high.wav', key: 'bursts.wav' },
      {
        ...under('ch/key', { trim: -3, mute: true, 'hp/on': true, 'hp/freq': 2000 }),
        ...under('ch/a', { ...COMP, 'comp/key': 'ch/key', pan: -80 }),
        'ch/b/output': 'bus/x',
        ...under('bus/x', { ...COMP, 'comp/key': 'ch/key', pan: 80 }),
      },
      buses('x'),
    ),
  },
  'processing-order': {
    mix: onChannel('bursts.wav', {
      trim: 2,
      'hp/on': true,
      ...band(3, 'highshelf', 3000, 3, 0.8),
      ...GATE,
      ...COMP,
      gain: -2,
    }),
  },
  'processing-defaults': {
    mix: onChannel('bursts.wav', {
      'hp/on': true,
      ...under('eq', { '1/gain': 3, '2/gain': -3, '3/gain': 3, '4/gain': -3 }),
      'gate/on': true,
      'comp/on': true,
    }),
  },
  reverb: { mix: onBus('stereo-bursts.wav', REVERB) },
  'reverb-defaults': {
    mix: onBus('low.wav', { effect: 'reverb', gain: 9 }),
    options: { range: { to: 0.25 } },
  },
  'reverb-size': {
    mix: onBus('low.wav', { effect: 'reverb', 'reverb/size': 15, gain: 9 }),
    options: { range: { to: 0.25 } },
  },
  'reverb-5.1': { mix: onBus('bursts.wav', REVERB, { layout: '5.1' }), options: { range: { to: 0.1 } } },
  delay: { mix: onBus('stereo-bursts.wav', DELAY) },
  'delay-ping-pong': {
    mix: onBus('bursts.wav', { ...DELAY, 'delay/pingpong': true, ...COMP, gain: 4 }),
    options: { range: { to: 0.15 } },
  },
  limiter: { mix: mix({ a: 'stereo-bursts.wav', b: 'low.wav' }, LIMITER) },
  'limiter-idle': { mix: mix({ a: 'stereo.wav' }, { 'master/limiter/on': true }) },
  ...Object.fromEntries(
    ['stereo', '5.1', '7.1', '5.1.2', '5.1.4', '7.1.4', '22.2'].map((layout) => [
      `layout-${layout}`,
      { mix: room(layout), options: { range: { to: 0.025 } } },
    ]),
  ),
  'layout-of-export': { mix: room('7.1.4'), options: { layout: '5.1', range: { from: 0.05, to: 0.075 } } },
  'lfe-outputs': {
    mix: mix(
      { ...THREE, d: 'hiss.wav' },
      {
        'master/layout': '22.2',
        'ch/a/output': 'lfe',
        'ch/b/output': 'lfe2',
        'ch/c/output': 'bus/x',
        'ch/d/output': 'bus/y',
        'bus/x/output': 'lfe',
        'bus/y/output': 'lfe2',
      },
      buses('x', 'y'),
    ),
    options: { range: { to: 0.01 } },
  },
  mdp: { mix: onChannel('low.wav', { spatial: true, azimuth: 20, 'mdp/angle': 45, 'mdp/slide': 80 }) },
  binaural: { mix: room('7.1.4', { 'master/gain': -6 }), options: { binaural: true } },
  'binaural-22.2': { mix: room('22.2', { 'master/gain': -12 }), options: { binaural: true } },
  'monitor-downmix': {
    mix: room('7.1.4', { 'monitor/mode': 'downmix', 'master/gain': -6 }),
    monitored: 2400,
  },
  'monitor-binaural': {
    mix: room('5.1', { 'monitor/mode': 'binaural', 'master/gain': -6 }),
    monitored: 2400,
  },
  'monitor-dim': { mix: mix(THREE, { 'monitor/dim': true, 'master/gain': 6 }), monitored: 2400 },
  lufs: { mix: mix({ a: 'long.wav' }), options: { lufs: -20 } },
  'automation-faders': {
    mix: mix(
      THREE,
      { 'ch/c/gain': -9, 'bus/x/pan': 100 },
      {
        ...GANGED,
        ...buses('x'),
        automation: {
          'ch/a/gain': lane(0.01, -30, 0.05, 0, 0.09, -12),
          'ch/b/pan': lane(0, -100, 0.1, 100),
          'ch/c/send/x/gain': lane(0.02, -20, 0.08, 0),
          'gang/g/offset': lane(0, -6, 0.1, 0),
          'master/gain': lane(0.06, 0, 0.1, -9),
        },
      },
    ),
  },
  'automation-processing': {
    mix: mix({ a: 'hiss.wav' }, under('ch/a', { 'eq/2/gain': 8, 'hp/on': true, 'comp/on': true }), {
      automation: under('ch/a', {
        'eq/2/freq': lane(0, 300, 0.1, 5000),
        'hp/freq': lane(0.02, 40, 0.08, 900),
        'comp/threshold': lane(0, -6, 0.1, -30),
      }),
    }),
  },
  'automation-switches': {
    mix: mix(
      THREE,
      { 'ch/c/hp/freq': 1500, 'master/gain': -3 },
      {
        automation: {
          'ch/a/mute': lane(0, false, 0.02, true, 0.05, false),
          'ch/b/invert': lane(0, false, 0.035, true),
          'ch/c/hp/on': lane(0, false, 0.06, true),
        },
      },
    ),
  },
  'automation-angles': {
    mix: mix(
      { a: 'low.wav', b: 'high.wav' },
      { 'ch/a/spatial': true, 'ch/b/spatial': true },
      {
        layout: '5.1.2',
        automation: {
          'ch/a/azimuth': lane(0, 120, 0.04, -130),
          'ch/b/azimuth': lane(0, -90, 0.04, 90),
          'ch/b/elevation': lane(0.01, 0, 0.04, 50),
          'ch/a/distance': lane(0, 0.5, 0.04, 2),
        },
      },
    ),
    options: { range: { to: 0.05 } },
  },
  'automation-jumps': {
    mix: mix(
      { a: 'low.wav' },
      {},
      {
        automation: { 'ch/a/gain': lane(0.03, 0, 0.03, -12), 'ch/a/pan': lane(0.06, -80, 0.06, 80) },
      },
    ),
  },
  'rate-44100': { mix: atRate(44100) },
  'rate-88200': { mix: atRate(88200) },
  'rate-96000': { mix: atRate(96000) },
  'rate-of-first-file': { mix: mix({ a: '44100.wav' }, {}, { sampleRate: undefined }) },
  'resampled-up': { mix: mix({ a: '44100.wav', b: '22050.wav' }, { 'ch/a/pan': -100, 'ch/b/pan': 100 }) },
  'resampled-down': {
    mix: mix(
      { a: '96000.wav', b: '48000.wav' },
      { 'ch/a/pan': -100, 'ch/b/pan': 100 },
      { sampleRate: 44100 },
    ),
  },
  // None of these keys may change the sound of an export.
  controls: {
    mix: mix(
      [
        { id: 'a', name: 'Bass', color: '#f0695a', input: [1], clips: [{ src: 'low.wav' }] },
        ...playing({ b: 'high.wav' }),
      ],
      { 'knob/k/value': 0.25, 'scene/quiet/fade': 0.2, 'pad/p/gain': -6, 'input/offset': 12 },
      {
        $schema: 'mix.schema.json',
        name: 'Controls',
        scenes: [
          { id: 'quiet', name: 'Quiet', values: { 'ch/a/gain': -20, 'ch/b/mute': true } },
          { id: 'left', name: 'Left', strips: ['ch/a'], values: { 'ch/a/pan': -60, 'ch/a/gain': -3 } },
        ],
        knobs: [
          {
            id: 'k',
            name: 'Spread',
            links: [
              { address: 'ch/a/pan', type: 'linked', inverted: true },
              { address: 'ch/b/pan', type: 'left' },
              { address: 'ch/a/trim', type: 'right' },
              { address: 'ch/b/trim', type: 'left-right' },
            ],
          },
        ],
        pads: [{ id: 'p', name: 'Stab', src: 'takes/short #1.wav', channel: 'b', key: 'q' }],
        loop: { from: 0.02, to: 0.07 },
        markers: [{ at: 0.05, name: 'Chorus' }],
        midi: [{ address: 'ch/a/level', port: 'Faderbox', type: 'cc', channel: 1, number: 7 }],
        panel: { desk: { type: 'OcaBlock', fields: { bass: { type: '_Knob', path: 'ch/a/pan' } } } },
      },
    ),
  },
}
