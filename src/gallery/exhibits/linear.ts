// The gallery's chapters for the GCA, the LTP, the fader and the meter.

import { block, type Chapter } from '../chapter.ts'

const DECIBELS = { value_min: -60, value_max: 10, unit: 'dB' }

function channels(levels: Record<string, number>): object[] {
  return Object.entries(levels).map(([label, level]) => ({ label, default: level }))
}

export const gca: Chapter = {
  id: 'gca',
  title: 'GCA',
  fullName: 'Ganged Controlled Array',
  summary:
    'One wide cap over a track per child, sitting at their mean. Pull it to the bottom and back, and the balance is exactly as it was.',
  gestures: 'GCA',
  exhibits: [
    {
      title: 'Stereo and 5.1',
      note: 'Double-click a cap to reach each child on its screen.',
      layout: {
        piano: {
          type: '_GCA',
          label_active: 'Piano',
          ...DECIBELS,
          tick_interval: 10,
          channels: channels({ Left: 0, Right: -24 }),
          layout: { width: 110, height: 340 },
        },
        hall: {
          type: '_GCA',
          label_active: 'Hall 5.1',
          ...DECIBELS,
          tick_interval: 10,
          channels: channels({ L: -8, R: -8, C: 0, LFE: -44, Ls: -34, Rs: -34 }),
          layout: { width: 170, height: 340 },
        },
      },
    },
    {
      title: '24 children',
      note: 'A whole choir under one finger.',
      layout: {
        choir: {
          type: '_GCA',
          label_active: 'Choir',
          ...DECIBELS,
          tick_interval: 10,
          layout: { width: 440, height: 340 },
          channels: ['Soprano', 'Alto', 'Tenor', 'Bass'].flatMap((voice, section) =>
            [1, 2, 3, 4, 5, 6].map((seat) => ({
              label: `${voice} ${seat}`,
              default: Math.round(-24 + 24 * Math.sin((section * 6 + seat) / 3.1)),
            })),
          ),
        },
      },
    },
    {
      title: 'RGB',
      note: 'The children are red, green and blue, so the cap is a dimmer that keeps its hue.',
      layout: {
        lamp: {
          type: '_GCA',
          label_active: 'Lamp',
          is_rgb: true,
          value_max: 255,
          tick_interval: 51,
          channels: channels({ Red: 235, Green: 70, Blue: 205 }),
          layout: { width: 130, height: 300 },
        },
      },
    },
  ],
}

export const ltp: Chapter = {
  id: 'ltp',
  title: 'LTP',
  fullName: 'Linear Travelling Potentiometer',
  summary:
    'A fader whose cap is a knob. Its travel is one value, such as level, and its rotation another, such as pan.',
  gestures: 'LTP',
  exhibits: [
    {
      title: 'Standard and freestyle',
      note: 'On the left a drag only slides. On the right, one drag slides and turns.',
      layout: {
        guitar: {
          type: '_LTP',
          label_active: 'Standard',
          scale: 'fader',
          value_default: -14,
          rotation_default: -40,
          layout: { width: 130, height: 340 },
        },
        organ: {
          type: '_LTP',
          label_active: 'Freestyle',
          freestyle: true,
          ...DECIBELS,
          value_default: -24,
          rotation_default: 60,
          ticks: [10, 0, -10, -20, -40, -60],
          cap_radius: 24,
          shape: 'gear',
          knob_teeth: 16,
          indicator_color: '#3ecf9a',
          layout: { width: 130, height: 340 },
        },
      },
    },
  ],
}

export const fader: Chapter = {
  id: 'fader',
  title: 'Fader',
  summary:
    'A track with a marked unity under a moulded cap. The fader taper lingers at unity and reaches true silence.',

  exhibits: [
    {
      title: 'Bare and metered',
      note: 'The line on the cap runs lengthwise, or across if you prefer.',
      layout: {
        send: {
          type: '_Fader',
          label_active: 'Send',
          value_default: 35,
          cap_color: '#b8352f',
          cap_line: 'crosswise',
          layout: { width: 90, height: 320 },
        },
        main: {
          type: '_FaderWithBarGraph',
          label_active: 'Main',
          scale: 'fader',
          value_default: 0,
          meter_path: 'signal/stereo',
          layout: { width: 130, height: 320 },
        },
      },
    },
  ],
}

const meterOf = (label: string, range: object): object => ({
  type: '_BarGraph',
  label_active: label,
  path: 'signal/stereo',
  ...range,
  layout: { height: 280 },
})

export const meter: Chapter = {
  id: 'meter',
  title: 'Meter',
  summary:
    'Colour belongs to the level: green up to −12 dBFS, yellow from −6 and red from exactly 0. Peaks hold for a second and a half, and a clip stays lit until you click it.',
  exhibits: [
    {
      title: 'One signal, four ranges',
      note: 'A meter that ends at −12 is all green. The last is linear in amplitude.',
      layout: {
        meters: block(4, {
          full: meterOf('Full', { min: -60, max: 6 }),
          quiet: meterOf('Quiet', { min: -42, max: -12 }),
          loud: meterOf('Loud', { min: -18, max: 3 }),
          linear: meterOf('Linear', { max: 2, linear: true }),
        }),
      },
    },
  ],
}
