// The gallery's chapters for the MDP and the CMDP.

import type { Chapter } from '../chapter.ts'

export const mdp: Chapter = {
  id: 'mdp',
  title: 'MDP',
  fullName: 'Multi-Dimensional Panner',
  summary:
    'An LTP that floats on a plane and can be turned. The sound is where the cap is, the slide moves it along the track, and the knob is its level.',
  gestures: 'MDP',
  exhibits: [
    {
      title: 'One source on a stage',
      note: 'Lay the track along the path that the sound should take, then slide.',
      layout: {
        trumpet: {
          type: '_MDP',
          label_active: 'Trumpet',
          initial_x: 190,
          initial_y: 180,
          angle: 35,
          elevation: 0,
          ltp: { value_default: 70, rotation_default: 40 },
          layout: { width: 380, height: 380 },
        },
      },
    },
  ],
}

const SECTIONS = [
  ['Strings', '#f4902c', 'Vln'],
  ['Woodwind', '#3ecf9a', 'Ww'],
  ['Brass', '#e9c341', 'Br'],
  ['Choir', '#33a1fd', 'Vox'],
] as const

export const cmdp: Chapter = {
  id: 'cmdp',
  title: 'CMDP',
  fullName: 'Circular Motion Displacement Potentiometer',
  summary:
    'A listener’s head with one radial LTP per source. The spoke is its azimuth, the slide its distance and the knob its level.',
  gestures: 'CMDP',
  exhibits: [
    {
      title: 'A quintet',
      note: 'In the keys, angle 0 is screen right and grows clockwise, and depth 100 is near.',
      layout: {
        quintet: {
          type: '_CMDP',
          label_active: 'Quintet',
          layout: { width: 420 },
          group_configs: [
            { name: 'Front', color: '#f4902c' },
            { name: 'Rhythm', color: '#33a1fd' },
          ],
          channels: [
            { name: 'Sax', group: 'Front', angle: 245, depth: 70, level: 80 },
            { name: 'Horn', group: 'Front', angle: 295, depth: 60, elevation: 30 },
            { name: 'Piano', group: 'Rhythm', angle: 185, depth: 40, level: 60 },
            { name: 'Bass', group: 'Rhythm', angle: 10, depth: 45, level: 65 },
            { name: 'Drums', group: 'Rhythm', angle: 95, depth: 20, level: 50 },
          ],
        },
      },
    },
    {
      title: '48 sources',
      note: 'Hide, mute, solo or rotate a section as one. With no elevation key, there is no height.',
      wide: true,
      layout: {
        orchestra: {
          type: '_CMDP',
          label_active: 'Orchestra',
          layout: { width: 680 },
          group_configs: SECTIONS.map(([name, color]) => ({ name, color })),
          channels: SECTIONS.flatMap(([group, , stem], section) =>
            Array.from({ length: 12 }, (_, desk) => ({
              name: `${stem} ${desk + 1}`,
              group,
              angle: (225 + (section * 12 + desk) * 7.5) % 360,
              depth: 12 + (desk % 3) * 24,
            })),
          ),
        },
      },
    },
  ],
}
