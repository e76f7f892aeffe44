import { useComputed } from '@preact/signals'
import type { ComponentType, JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { MeterBridge } from '../../widgets/meter/frame-loop.tsx'
import { DeskContext } from '../desk-state.ts'
import { Icon } from '../parts/icon.tsx'
import { IconButton } from '../parts/icon-button.tsx'
import { reportFailure } from '../report-failure.ts'
import { formatTime } from '../time-text.ts'
import { seek, toggleLoop, togglePlay } from '../transport-actions.ts'
import { useDisplayedSeconds } from '../use-displayed-seconds.ts'
import { type PlayerState, usePlayer } from './player-state.ts'
import { Slider } from './slider.tsx'

const SEEK_STEPS = { small: 1, normal: 5, large: 30 }

function addFiles(state: PlayerState, files: FileList | null): void {
  if (files?.length) state.mixer.addFiles([...files]).catch(reportFailure(state, 'Adding files'))
}

function Position(): JSX.Element {
  const state = usePlayer()
  const { lengthSeconds, buffering } = state.client.transport
  const length = lengthSeconds.value
  const shown = useDisplayedSeconds()
  const seconds = useComputed(() => Math.floor(10 * shown.value) / 10).value
  const scale = {
    min: 0,
    max: length,
    toPosition: (value: number): number => (length ? value / length : 0),
    fromPosition: (position: number): number => position * length,
  }
  // A double click resets a slider. Resetting to the current position keeps it from seeking to the start.
  const quantity = { scale, resetValue: seconds, steps: SEEK_STEPS, format: formatTime, parse: Number }
  return (
    <>
      <Slider
        part="position"
        label="Position"
        quantity={quantity}
        value={seconds}
        onChange={(to) => seek(state, to)}
      />
      <span class="player-clock" part="clock" role="timer" aria-label="Time">
        {buffering.value && <span class="player-buffering">Buffering… </span>}
        {formatTime(seconds)} / {formatTime(length)}
      </span>
    </>
  )
}

function ExportButton({ disabled }: { disabled: boolean }): JSX.Element {
  const state = usePlayer()
  const job = state.importer.jobs.value.find(({ saving }) => saving)
  function press(): void {
    if (job) job.cancel()
    else if (!disabled)
      import('./export-wav.ts')
        .then(({ exportWav }) => exportWav(state))
        .catch(reportFailure(state, 'Export'))
  }
  return (
    <button
      type="button"
      class="button"
      part="export"
      title="Download this mix as a WAV file"
      aria-disabled={disabled}
      onClick={press}
    >
      {job ? `Cancel (${Math.round(100 * job.progress.value)}%)` : 'Export'}
    </button>
  )
}

function AddButton(): JSX.Element {
  const state = usePlayer()
  const picker = useRef<HTMLInputElement>(null)
  function picked(input: HTMLInputElement): void {
    addFiles(state, input.files)
    input.value = ''
  }
  return (
    <>
      <button type="button" class="button" part="add" onClick={() => picker.current?.click()}>
        Add files
      </button>
      <input ref={picker} type="file" multiple hidden onChange={(event) => picked(event.currentTarget)} />
    </>
  )
}

function Header(): JSX.Element {
  const state = usePlayer()
  const { transport, mix } = state.client
  const title = useComputed(() => mix.value.name).value
  const playing = transport.playing.value
  const empty = transport.lengthSeconds.value === 0
  const [canImport, canExport] = [state.canImport.value, state.canExport.value]
  return (
    <div class="player-header" part="header">
      <button
        type="button"
        class="button primary player-play"
        part="play"
        aria-label={playing ? 'Pause' : 'Play'}
        aria-disabled={empty}
        onClick={() => empty || togglePlay(state)}
      >
        <Icon name={playing ? 'pause' : 'play'} />
      </button>
      <div class="player-middle">
        {title && (
          <strong class="truncated" part="title">
            {title}
          </strong>
        )}
        <Position />
      </div>
      <IconButton icon="loop" label="Loop" pressed={transport.loop.value} onClick={() => toggleLoop(state)} />
      {(canImport || canExport) && (
        <div class="player-actions">
          {canImport && <AddButton />}
          {canExport && <ExportButton disabled={empty} />}
        </div>
      )}
    </div>
  )
}

/** A transport above the tracks, which `Body` draws as rows or as strips. */
export function Player({ state, Body }: { state: PlayerState; Body: ComponentType }): JSX.Element {
  function dragged(event: DragEvent): void {
    if (!state.canImport.peek() || !event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    if (event.type === 'drop') addFiles(state, event.dataTransfer.files)
  }
  const dropHandlers = { onDragOver: dragged, onDrop: dragged }
  return (
    <DeskContext.Provider value={state}>
      <div class="console player" part="frame" {...dropHandlers}>
        <MeterBridge>
          <Header />
          <Body />
        </MeterBridge>
      </div>
    </DeskContext.Provider>
  )
}
