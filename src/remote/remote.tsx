import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { Desk } from '../console/desk/desk.tsx'
import { DeskContext } from '../console/desk-state.ts'
import { SegmentedControl } from '../console/parts/segmented-control.tsx'
import { Stage } from '../console/stage/stage.tsx'
import { TransportBar } from '../console/top-bar/transport-bar.tsx'
import { nameOf } from '../mix/mix.ts'
import { reasonOf } from '../mixer/problems.ts'
import { MeterBridge } from '../widgets/index.ts'
import { Cues } from './cues.tsx'
import type { LinkState } from './remote-client.ts'
import type { RemoteState } from './remote-state.ts'

type Notice = readonly [title: string, text: string]

const LINK_NOTICES: Record<Exclude<LinkState, 'live'>, Notice> = {
  connecting: ['Connecting…', 'Waiting for the mixer to answer.'],
  lost: ['Cut off', 'Check that this device is on the mixer’s network. It reconnects by itself.'],
  offline: ['The mixer is offline', 'Open Gangway on the computer that makes the sound.'],
  refused: [
    'This link was refused',
    'Its token is not valid. Press Remote on the mixer, and scan the new code.',
  ],
}
const NO_CHANNELS: Notice = ['The mix is empty', 'Add files on the mixer, and their strips appear here.']
const NO_GANG: Notice = ['This link’s gang is not in the mix', 'Press Remote on the mixer for another link.']

/** The Detail view is the Faders view plus trim, polarity, the GCAs' view switches and loudness. */
const VIEWS = [
  ['faders', 'Faders'],
  ['detail', 'Detail'],
  ['stage', 'Stage'],
  ['cues', 'Cues'],
] as const

function NoticeText({ notice: [title, text] }: { notice: Notice }): JSX.Element {
  return (
    <p>
      <strong>{title}</strong> {text}
    </p>
  )
}

function StatusHeader({ state }: { state: RemoteState }): JSX.Element {
  const name = useComputed(() => state.client.mix.value.name || 'Gangway').value
  const gang = state.gangs.value.get(state.gangId ?? '')
  const link = state.client.state.value
  const limit = state.scope === 'view' ? ' · view only' : gang ? ` · ${nameOf(gang)}` : ''
  return (
    <div class="remote-identity" data-link={link}>
      <h1 class="truncated">{name}</h1>
      <p class="truncated">{(link === 'live' ? 'Live' : 'Not live') + limit}</p>
    </div>
  )
}

export function Remote({ state }: { state: RemoteState }): JSX.Element {
  const [chosen, setView] = useState<(typeof VIEWS)[number][0]>('faders')
  const { scenes, pads } = state.client.cues.value
  const hasCues = state.scope === 'full' && scenes.length + pads.length > 0
  const views = VIEWS.filter(([each]) => each !== 'cues' || hasCues)
  const view = views.some(([each]) => each === chosen) ? chosen : 'faders'
  const link = state.client.state.value
  const linkNotice = link === 'live' ? undefined : LINK_NOTICES[link]
  const emptyNotice = state.gangId
    ? !state.gangs.value.has(state.gangId) && NO_GANG
    : !state.channels.value.size && NO_CHANNELS
  return (
    <DeskContext.Provider value={state}>
      <MeterBridge>
        <div class="console remote" data-view={view} data-link={link}>
          <StatusHeader state={state} />
          <SegmentedControl label="View" choices={views} value={view} onChange={setView} />
          <div class="remote-body">
            {emptyNotice ? (
              <div class="remote-blank" role="status">
                <NoticeText notice={linkNotice ?? emptyNotice} />
              </div>
            ) : view === 'stage' ? (
              <Stage />
            ) : view === 'cues' ? (
              <Cues state={state} />
            ) : (
              <Desk />
            )}
            <div class="remote-notices" role="alert">
              {linkNotice && !emptyNotice && <NoticeText notice={linkNotice} />}
              {!linkNotice && state.hint.value && <p>{state.hint.value}</p>}
            </div>
          </div>
          <TransportBar />
        </div>
      </MeterBridge>
    </DeskContext.Provider>
  )
}

export function InvalidLink({ error }: { error: unknown }): JSX.Element {
  return (
    <div class="console">
      <div class="empty" role="alert">
        <h1>This link cannot be used</h1>
        <p>{reasonOf(error)} Press Remote on the mixer for another.</p>
      </div>
    </div>
  )
}
