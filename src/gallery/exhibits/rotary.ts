// The gallery's chapters for knobs, selectors, buttons and scales.

import { block, type Chapter } from '../chapter.ts'

function knobOf(label: string, keys: object, width = 76): object {
  return { type: '_Knob', label_active: label, width, ...keys }
}

function buttonOf(label: string, keys: object): object {
  return { type: '_GuiButtonToggle', label_active: label, ...keys, layout: { width: 132, height: 44 } }
}

export const knob: Chapter = {
  id: 'knob',
  title: 'Knob',
  summary:
    'A drag of 200 pixels covers the range. The body, pointer, arc and ticks are each yours to choose.',
  gestures: 'Knob',
  exhibits: [
    {
      title: 'Three sweeps',
      note: 'Standard turns 300°, a panner 135° each way from the top, and a dial fills a pie.',
      layout: {
        drive: knobOf('Standard', { value_default: 62 }),
        pan: knobOf('Panner', { knob_style: 'panner', value_default: -35 }),
        mix: knobOf('Dial', { knob_style: 'dial', value_default: 70, unit: '%' }),
      },
    },
    {
      title: 'Gear, wireframe and endless',
      note: 'A transparent fill leaves only the outline. An endless knob wraps from one end to the other.',
      layout: {
        gear: knobOf(
          'Gear',
          {
            shape: 'gear',
            knob_teeth: 12,
            pointer_style: 'triangle',
            indicator_color: '#f4902c',
            value_default: 40,
          },
          92,
        ),
        wire: knobOf(
          'Wireframe',
          {
            shape: 'octagon',
            knob_fill_color: 'transparent',
            knob_outline_color: '#1fae7a',
            knob_outline_thickness: 1.5,
            indicator_color: '#1fae7a',
            arc_width: 2,
            gradient_level: 0,
            value_default: 75,
          },
          92,
        ),
        phase: knobOf(
          'Endless',
          { infinity: true, max: 360, unit: '°', value_default: 120, pointer_style: 'notch' },
          92,
        ),
      },
    },
  ],
}

export const selector: Chapter = {
  id: 'selector',
  title: 'Selector',
  summary: 'A rotary switch with labelled detents. Its value is the index of its position.',
  gestures: 'Selector',
  exhibits: [
    {
      title: 'With end stops, and without',
      note: 'A continuous selector turns the whole way round.',
      layout: {
        input: {
          type: 'SelectorSwitch',
          label_active: 'Input',
          positions: ['Mic', 'Line', 'Hi-Z', 'Tape', 'USB'],
          value_default: 'Line',
          width: 150,
          height: 170,
        },
        wave: {
          type: 'SelectorSwitch',
          label_active: 'Wave',
          positions: ['Sine', 'Tri', 'Saw', 'Pulse', 'Noise', 'S&H'],
          continuous: true,
          shape: 'gear',
          width: 150,
          height: 170,
        },
      },
    },
  ],
}

export const buttons: Chapter = {
  id: 'buttons',
  title: 'Buttons',
  summary:
    'Push is on while held, and toggle goes to its next state. On a power window a tap latches and a hold is momentary; latching is the other way round.',
  exhibits: [
    {
      title: 'Four behaviours',
      note: 'A hold is a press of more than 300 ms. A toggle may have more than two states.',
      layout: {
        talk: buttonOf('Push', { behaviour: 'push', color: '#ff7a6b' }),
        mute: buttonOf('Toggle', { value_default: true }),
        solo: buttonOf('Power window', { behaviour: 'power-window', color: '#e9c341' }),
        cue: buttonOf('Latching', { behaviour: 'latching', color: '#3ecf9a' }),
        slope: buttonOf('Slope', { states: ['Off', '12 dB', '24 dB'] }),
      },
    },
  ],
}

export const scales: Chapter = {
  id: 'scales',
  title: 'Scales',
  summary:
    'A scale maps a value to its place along the travel, and back. Any knob, fader, LTP or GCA takes any of them.',
  exhibits: [
    {
      title: 'Six scales',
      note: 'Each of these knobs stands at the middle of its travel.',
      layout: {
        scales: block(3, {
          linear: knobOf('Linear', { value_default: 50 }),
          log: knobOf('Logarithmic', {
            scale: 'logarithmic',
            min: 20,
            max: 20000,
            unit: 'Hz',
            value_default: 632.5,
          }),
          audio: knobOf('Audio taper', { scale: 'audio', min: 0, max: 4, neutral: 1, value_default: 1 }),
          steps: knobOf('Steps', { scale: 'steps', steps: [1, 2, 4, 8, 20], value_default: 4 }),
          split: knobOf('Split', { scale: 'split', min: -24, max: 6, neutral: 0, unit: 'dB' }),
          power: knobOf('Power law', { log_exponent: 2, value_default: 25 }),
        }),
      },
    },
    {
      title: 'Parameter properties',
      note: 'What an LV2 port or a VST parameter says of itself. A stepped knob turns smoothly and shows the snapped value.',
      layout: {
        properties: block(3, {
          points: knobOf('Scale points', {
            scale_points: [
              { value: 0, label: 'Dry' },
              { value: 100, label: 'Wet' },
            ],
          }),
          mode: knobOf('Enumeration', {
            enumeration: true,
            max: 2,
            value_default: 1,
            scale_points: [
              { value: 0, label: 'Room' },
              { value: 1, label: 'Plate' },
              { value: 2, label: 'Hall' },
            ],
          }),
          voices: knobOf('Integer', { integer: true, min: 1, max: 8, value_default: 3 }),
          bypass: knobOf('Toggled', { toggled: true, max: 1 }),
          cutoff: knobOf('Sample rate', { sample_rate: true, max: 0.5, unit: 'Hz', value_default: 8000 }),
          delay: knobOf('Delay in key steps', {
            short_label: 'Key steps',
            max: 500,
            unit: 'ms',
            value_default: 120,
            small_step: 1,
            step: 10,
            large_step: 100,
          }),
        }),
      },
    },
  ],
}

export const superKnob: Chapter = {
  id: 'super-knob',
  title: 'Super knob',
  summary:
    'One knob drives any others, each through a link: linked, left, right or left-right, upright or inverted.',
  exhibits: [
    {
      title: 'A DJ filter',
      note: 'Turn left and the low-pass closes; turn right and the high-pass opens. Resonance rises either way.',
      layout: {
        filter: block(4, {
          sweep: knobOf(
            'Sweep',
            {
              knob_style: 'panner',
              unit: '%',
              indicator_color: '#f4902c',
              layout: { col_span: 4 },
              links: [
                { path: 'filter/low', link: 'left' },
                { path: 'filter/high', link: 'right' },
                { path: 'filter/peak', link: 'left-right' },
                { path: 'filter/tilt', link: 'linked', invert: true },
              ],
            },
            110,
          ),
          low: knobOf(
            'Low-pass',
            { scale: 'logarithmic', min: 20, max: 20000, unit: 'Hz', value_default: 20000 },
            56,
          ),
          high: knobOf('High-pass', { scale: 'logarithmic', min: 20, max: 20000, unit: 'Hz' }, 56),
          peak: knobOf('Resonance', { unit: '%' }, 56),
          tilt: knobOf('Tilt', { knob_style: 'panner', min: -6, max: 6, unit: 'dB' }, 56),
        }),
      },
    },
  ],
}
