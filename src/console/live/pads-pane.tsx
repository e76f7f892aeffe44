import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { addEmptyChannel } from '../../mix/edits/input-edits.ts'
import { addPad, changePad, padForKey, removePad } from '../../mix/edits/pad-edits.ts'
import { MAX_PAD_SECONDS } from '../../mix/limits.ts'
import { type Mix, nameOf, type Pad } from '../../mix/mix.ts'
import { addressOf } from '../../mix/parameters/builders.ts'
import { padSourceError } from '../../mix/plan/source-shape.ts'
import type { ClipPlacement } from '../../mixer/import/importer.ts'
import { Readout } from '../../widgets/index.ts'
import { useConsole } from '../console-state.ts'
import { useStyles } from '../parts/use-styles.ts'
import { reportFailure } from '../report-failure.ts'
import { SHORTCUTS } from '../shortcuts.ts'
import { useParameter } from '../use-parameter.ts'
import { Cards, NamedCard, useFlash } from './cards.tsx'
import { FileButton } from './file-button.tsx'
import styles from './live.css?inline'

const KEYS = [...'QWERTYUIOPASDFGHJKLZXCVBNM123456789']

function freeKey(mix: Mix): string | undefined {
  return KEYS.find((key) => !padForKey(mix, key) && !SHORTCUTS.some(({ keys }) => keys.includes(key)))
}

/** Makes each imported file a pad on this channel. If the mix has no such channel, one is added for the whole batch. */
function placeAsPads(channelId: string): ClipPlacement {
  let channel = channelId
  return (before, src, layout) => {
    const error = padSourceError(layout, layout.sampleRate)
    if (error) throw new Error(error)
    const mix = before.channels.has(channel) ? before : addEmptyChannel(before, 'Pads', { format: 'stereo' })
    if (mix !== before) channel = [...mix.channels.keys()].at(-1)!
    return addPad(mix, { src, channel, key: freeKey(mix) })
  }
}

function ChannelOptions(): JSX.Element {
  const channels = [...useConsole().channels.value.values()]
  return (
    <>
      {channels.map((channel) => (
        <option key={channel.id} value={channel.id}>
          {nameOf(channel)}
        </option>
      ))}
    </>
  )
}

function PadCard({ pad }: { pad: Pad }): JSX.Element {
  const state = useConsole()
  const { session } = state
  const { id } = pad
  const name = nameOf(pad)
  const address = addressOf('pad', id, 'hit')
  const triggerButton = useFlash(address)
  const gain = useParameter(addressOf('pad', id, 'gain'), name)
  const playable = session.plan.value!.pads.some((each) => each.id === id)
  const hit = (): void => state.write({ [address]: true })
  const change = (to: Partial<Pad>): void => state.edit((mix) => changePad(mix, id, to))
  return (
    <NamedCard
      name={name}
      onRename={(to) => change({ name: to })}
      onRemove={() => state.edit((mix) => removePad(mix, id))}
    >
      <button
        ref={triggerButton}
        type="button"
        class="button primary card-trigger"
        aria-label={`${name} hit`}
        aria-disabled={!playable}
        title={address}
        onPointerDown={({ button }) => button === 0 && hit()}
        // A pointer has already fired on pointerdown. `detail` is 0 for the keyboard and assistive technology.
        onClick={({ detail }) => detail === 0 && hit()}
      >
        {playable ? (pad.key ?? 'Hit') : 'No audio'}
      </button>
      <div class="row">
        {state.showMode.value ? (
          <span aria-hidden="true">Gain</span>
        ) : (
          <>
            <select
              aria-label={`${name} channel`}
              value={pad.channel}
              onChange={({ currentTarget }) => change({ channel: currentTarget.value })}
            >
              <ChannelOptions />
            </select>
            <input
              class="name-entry pad-key"
              aria-label={`${name} key`}
              placeholder="Key"
              maxLength={1}
              value={pad.key ?? ''}
              onFocus={({ currentTarget }) => currentTarget.select()}
              onChange={({ currentTarget }) => change({ key: currentTarget.value.trim() || undefined })}
            />
          </>
        )}
        <Readout {...gain} />
      </div>
    </NamedCard>
  )
}

export function PadsPane(): JSX.Element {
  const state = useConsole()
  const root = useRef<HTMLDivElement>(null)
  const pads = [...useComputed(() => state.session.mix.value.pads).value.values()]
  const [chosen, setChosen] = useState<string>()
  const wanted = chosen ?? pads.at(-1)?.channel ?? ''
  const channel = state.channels.value.has(wanted) ? wanted : ''
  useStyles(root, styles)
  function add(files: File[]): void {
    if (!state.checkEditable()) return
    setChosen(undefined)
    state.importer.addFiles(files, undefined, placeAsPads(channel)).catch(reportFailure(state, 'Adding pads'))
  }
  return (
    <div ref={root} class="live-pane">
      <div class="live-row">
        {!state.showMode.value && (
          <>
            <FileButton onFiles={add}>Add pads…</FileButton>
            <span aria-hidden="true">on</span>
            <select
              aria-label="Channel for new pads"
              value={channel}
              onChange={(event) => setChosen(event.currentTarget.value)}
            >
              <option value="">A new channel</option>
              <ChannelOptions />
            </select>
          </>
        )}
        {pads.length ? (
          <button
            type="button"
            class="button"
            onClick={() =>
              state.write(Object.fromEntries(pads.map(({ id }) => [addressOf('pad', id, 'stop'), true])))
            }
          >
            Stop all pads
          </button>
        ) : (
          <span>A pad fires a sample of up to {MAX_PAD_SECONDS} s from a pointer, a key, MIDI or MQTT.</span>
        )}
      </div>
      <Cards>
        {pads.map((pad) => (
          <PadCard key={pad.id} pad={pad} />
        ))}
      </Cards>
    </div>
  )
}
