import type { JSX } from 'preact'

/** Strokes on a 16-pixel grid. */
const PATHS = {
  play: 'M5 3.5v9l7.5-4.5z',
  pause: 'M4.5 3.5h1.5v9H4.5zM10 3.5h1.5v9H10z',
  stop: 'M4.25 4.25h7.5v7.5h-7.5z',
  record: 'M12 8a4 4 0 1 1-8 0 4 4 0 0 1 8 0z',
  loop: 'M11 2l2 2-2 2M13 4H6a3 3 0 0 0-3 3v.5M5 14l-2-2 2-2M3 12h7a3 3 0 0 0 3-3v-.5',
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
