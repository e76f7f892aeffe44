/** Every control's gestures in few words, for a help sheet. */
export const GESTURES: readonly { control: string; rows: readonly [gesture: string, does: string][] }[] = [
  {
    control: 'Every control',
    rows: [
      ['Drag, wheel', 'Change'],
      ['Shift', 'Fine'],
      ['Ctrl-click, middle-click', 'Reset'],
      ['Alt-click, Enter', 'Type a value'],
      ['Arrows, Page keys', 'Step'],
      ['Home, End', 'Minimum, maximum'],
    ],
  },
  {
    control: 'LTP',
    rows: [
      ['Drag, wheel, ↑ ↓', 'Level'],
      ['Alt-drag, Alt-wheel, ← →', 'Pan'],
      ['Two-finger twist', 'Pan'],
      ['Double-click the cap', 'Latch pan to the pointer'],
      ['Freestyle drag', 'Level and pan'],
      ['Ctrl-Alt-click', 'Reset pan'],
    ],
  },
  {
    control: 'GCA',
    rows: [
      ['Drag cap or track', 'Move all'],
      ['Double-click, right-click, V', 'Macro or micro'],
      ['Drag a bar', 'Move one'],
      ['Finger sideways, ← →', 'Choose a bar'],
    ],
  },
  {
    control: 'MDP',
    rows: [
      ['Drag the cap, ↑ ↓', 'Slide'],
      ['Wheel, right-drag, second finger, ← →', 'Level'],
      ['Drag the track (touch: hold first)', 'Move'],
      ['End handle, Alt-wheel, twist', 'Turn'],
      ['Ctrl-drag', 'Height'],
      ['N, P', 'Next, previous source'],
    ],
  },
  {
    control: 'CMDP',
    rows: [
      ['Drag the cap, ↑ ↓', 'Distance'],
      ['Drag the spoke, Alt-drag, Alt-wheel, ← →', 'Azimuth'],
      ['Wheel, right-drag, second finger', 'Level'],
      ['Ctrl-drag', 'Height'],
      ['Group’s knob', 'Rotate the group'],
      ['M', 'Mute'],
      ['N, P', 'Next, previous source'],
    ],
  },
  {
    control: 'Knob',
    rows: [
      ['Drag up or down', 'Turn'],
      ['Ctrl-Alt-drag', 'Half speed'],
    ],
  },
  {
    control: 'Selector',
    rows: [
      ['Drag, wheel, arrows', 'Step'],
      ['Click a label', 'Go there'],
    ],
  },
  { control: 'Meter', rows: [['Click', 'Clear a clip']] },
]
