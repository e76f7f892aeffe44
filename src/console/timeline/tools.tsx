import type { Signal } from '@preact/signals'
import type { JSX } from 'preact'
import { IconButton, type IconButtonProps } from '../parts/icon-button.tsx'
import { Inspector } from './inspector.tsx'
import { LaneMenu } from './lane-menu.tsx'
import { addMarkerAtPlayhead, split, zoom } from './timeline-actions.ts'
import { useTimeline } from './timeline-pointers.ts'

function switchOf(flag: Signal<boolean>): Pick<IconButtonProps, 'pressed' | 'highlighted' | 'onClick'> {
  return {
    pressed: flag.value,
    highlighted: false,
    onClick(): void {
      flag.value = !flag.value
    },
  }
}

export function Tools(): JSX.Element {
  const { timeline } = useTimeline()
  return (
    <div class="tools">
      <div class="tool-group">
        <IconButton
          icon="split"
          label="Split at the playhead"
          shortcut="S"
          quiet
          onClick={() => split(timeline)}
        />
        <IconButton
          icon="flag"
          label="Add a marker"
          shortcut="M"
          quiet
          onClick={() => addMarkerAtPlayhead(timeline)}
        />
        <LaneMenu />
        <IconButton
          icon="pencil"
          label="Draw automation"
          shortcut="D"
          quiet
          {...switchOf(timeline.drawMode)}
        />
      </div>
      <Inspector />
      <div class="tool-group">
        <IconButton icon="magnet" label="Snap" shortcut="N" quiet {...switchOf(timeline.snapEnabled)} />
        <IconButton icon="zoomOut" label="Zoom out" shortcut="−" quiet onClick={() => zoom(timeline, -1)} />
        <IconButton icon="zoomIn" label="Zoom in" shortcut="+" quiet onClick={() => zoom(timeline, 1)} />
        <IconButton
          icon="fit"
          label="Fit the whole mix"
          shortcut="Z"
          quiet
          onClick={() => timeline.view.fit()}
        />
      </div>
    </div>
  )
}
