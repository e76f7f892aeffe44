import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { RECORDING } from '../../mix/edits/input-edits.ts'
import { useDesk } from '../desk-state.ts'
import { IconButton } from '../parts/icon-button.tsx'
import { formatClock } from '../time-text.ts'
import { stop, toggleLoop, togglePlay, toggleRecording } from '../transport-actions.ts'
import { useDisplayedSeconds } from '../use-displayed-seconds.ts'
import { useValues } from '../use-parameter.ts'

const BUFFERING = 'Playback is waiting for a download.'
const LATE = 'Reading the audio from disk was too slow, so playback paused. Exports are not affected.'

export function TransportBar(): JSX.Element {
  const state = useDesk()
  const { transport } = state.client
  const seconds = useDisplayedSeconds()
  // Passed to JSX as a signal, so that the text updates without re-rendering this component.
  const clock = useComputed(() => formatClock(seconds.value))
  const playing = transport.playing.value
  const dropouts = transport.dropouts.value
  const buffering = transport.buffering.value
  const locked = state.locked('transport')
  const [recording] = useValues<boolean>([RECORDING])
  const idle = locked || (transport.lengthSeconds.value === 0 && !recording)
  return (
    <fieldset class="transport" aria-label="Transport">
      <IconButton icon="stop" label="Stop" disabled={idle} onClick={() => stop(state)} />
      <IconButton
        icon={playing ? 'pause' : 'play'}
        label={playing ? 'Pause' : 'Play'}
        shortcut="Space"
        highlighted={playing}
        disabled={idle}
        onClick={() => togglePlay(state)}
      />
      {(state.editable || recording) && (
        <IconButton
          icon="record"
          label="Record"
          shortcut="R"
          pressed={recording}
          disabled={locked}
          onClick={() => toggleRecording(state)}
        />
      )}
      <IconButton
        icon="loop"
        label="Loop"
        shortcut="L"
        pressed={transport.loop.value}
        disabled={locked}
        onClick={() => toggleLoop(state)}
      />
      <div class="clock" role="timer" aria-label="Position">
        <div>{clock}</div>
      </div>
      <div class="dropouts" role="status" title={buffering ? BUFFERING : dropouts ? LATE : undefined}>
        {buffering ? 'Buffering…' : dropouts > 0 && `${dropouts} ${dropouts > 1 ? 'dropouts' : 'dropout'}`}
      </div>
    </fieldset>
  )
}
