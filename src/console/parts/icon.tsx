import type { JSX } from 'preact'

/** Strokes on a 16-pixel grid. */
const PATHS = {
  play: 'M5 3.5v9l7.5-4.5z',
  pause: 'M4.5 3.5h1.5v9H4.5zM10 3.5h1.5v9H10z',
  stop: 'M4.25 4.25h7.5v7.5h-7.5z',
  record: 'M12 8a4 4 0 1 1-8 0 4 4 0 0 1 8 0z',
  loop: 'M11 2l2 2-2 2M13 4H6a3 3 0 0 0-3 3v.5M5 14l-2-2 2-2M3 12h7a3 3 0 0 0 3-3v-.5',
  unfold: 'M6.5 4.5 10 8l-3.5 3.5',
  split: 'M8 2v12M5.5 5h-3v6h3M10.5 5h3v6h-3',
  flag: 'M4 14V2.5h8.5L10.5 5.5l2 3H4',
  curve:
    'M2 12l2.6-3.6M7 7.7l2 1.6M11.3 8.7 14 4M6.9 7a1.3 1.3 0 1 1-2.6 0 1.3 1.3 0 0 1 2.6 0zM11.6 10a1.3 1.3 0 1 1-2.6 0 1.3 1.3 0 0 1 2.6 0z',
  pencil: 'M2.5 13.5l.8-3.3 7.7-7.7 2.5 2.5-7.7 7.7zM9.5 4 12 6.5',
  magnet: 'M3 2.5h3.2V8a1.8 1.8 0 0 0 3.6 0V2.5H13V8.5a5 5 0 0 1-10 0zM3 5.5h3.2M9.8 5.5H13',
  zoomIn: 'M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0zM10.5 10.5l3 3M5.2 7h3.6M7 5.2v3.6',
  zoomOut: 'M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0zM10.5 10.5l3 3M5.2 7h3.6',
  fit: 'M2 3.5v9M14 3.5v9M4.5 8h7M6.3 6 4.5 8l1.8 2M9.7 6l1.8 2-1.8 2',
  duplicate: 'M6 6h7.5v7.5H6zM3.5 10h-1V2.5H10v1',
  bin: 'M3 4.5h10M6.5 4.5v-2h3v2M4.3 4.5l.5 9h6.4l.5-9',
  undo: 'M5.5 3 2.5 6l3 3M2.5 6H10a3.5 3.5 0 0 1 0 7H7',
  redo: 'M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 0 0 0 7h3',
  close: 'M4 4l8 8M12 4l-8 8',
  menu: 'M2.5 4h11M2.5 8h11M2.5 12h11',
  left: 'M13 8H3M7 4 3 8l4 4',
  right: 'M3 8h10M9 4l4 4-4 4',
  expand: 'M9.5 3H13v3.5M6.5 13H3V9.5M13 3 9.5 6.5M3 13l3.5-3.5',
  shrink: 'M13 6.5H9.5V3M3 9.5h3.5V13M13.5 2.5l-4 4M2.5 13.5l4-4',
  screen: 'M2.5 6V3h3M13.5 6V3h-3M2.5 10v3h3M13.5 10v3h-3',
  add: 'M8 3v10M3 8h10',
  polarity: 'M12.25 8a4.25 4.25 0 1 1-8.5 0 4.25 4.25 0 0 1 8.5 0zM3 13 13 3',
  power: 'M8 2.5V8M5 4.5a4.75 4.75 0 1 0 6 0',
} as const

const SOLID: readonly IconName[] = ['play', 'pause', 'stop', 'record']

export type IconName = keyof typeof PATHS

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg
      class="icon"
      viewBox="0 0 16 16"
      aria-hidden="true"
      fill={SOLID.includes(name) ? 'currentColor' : 'none'}
    >
      <path d={PATHS[name]} />
    </svg>
  )
}
