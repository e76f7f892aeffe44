import { useComputed } from '@preact/signals'
import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { Desk } from '../console/desk/desk.tsx'
import { DeskContext } from '../console/desk-state.ts'
import { Segments } from '../console/parts/segments.tsx'
import { Stage } from '../console/stage/stage.tsx'
import { TransportBar } from '../console/top-bar/transport-bar.tsx'
import { nameOf } from '../mix/mix.ts'
import { reasonOf } from '../mixer/problems.ts'
import { MeterBridge } from '../widgets/index.ts'
import { Cues } from './cues.tsx'
import type { LinkState } from './remote-client.ts'
import type { RemoteState } from './remote-state.ts'

type Advice = readonly [title: string, text: string]

const TROUBLES: Record<Exclude<LinkState, 'live'>, Advice> = {
  connecting: ['Connecting…', 'Waiting for the mixer to answer.'],
  cut: ['Cut off', 'Check that this device is on the mixer’s network. It reconnects by itself.'],
  offline: ['The mixer is offline', 'Open Gangway on the computer that makes the sound.'],
  refused: [
    'This link was refused',
    'Its token is not valid. Press Remote on the mixer, and scan the new code.',
  ],
}
const NO_CHANNELS: Advice = ['The mix is empty', 'Add files on the mixer, and their strips appear here.']
const NO_GANG: Advice = ['This link’s gang is not in the mix', 'Press Remote on the mixer for another link.']

/** Detail is the faders with trim, polarity, the GCAs' views and the loudness above them. */
const VIEWS = [
  ['faders', 'Faders'],
  ['detail', 'Detail'],
  ['stage', 'Stage'],
  ['cues', 'Cues'],
] as const

function Words({ advice: [title, text] }: { advice: Advice }): JSX.Element {
  return (
    <p>
      <strong>{title}</strong> {text}
    </p>
  )
}

function Identity({ state }: { state: RemoteState }): JSX.Element {
  const name = useComputed(() => state.client.mix.value.name || 'Gangway').value
  const gang = state.gangs.value.get(state.gangId ?? '')
  const link = state.client.state.value
  const limit = state.scope === 'view' ? ' · view only' : gang ? ` · ${nameOf(gang)}` : ''
  return (
    <div class="remote-identity" data-link={link}>
      <h1 class="clipped">{name}</h1>
      <p class="clipped">{(link === 'live' ? 'Live' : 'Not live') + limit}</p>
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
  const trouble = link === 'live' ? undefined : TROUBLES[link]
  const lacking = state.gangId
    ? !state.gangs.value.has(state.gangId) && NO_GANG
    : !state.channels.value.size && NO_CHANNELS
  return (
    <DeskContext.Provider value={state}>
      <MeterBridge>
        <div class="console remote" data-view={view} data-link={link}>
          <Identity state={state} />
          <Segments label="View" choices={views} value={view} onChange={setView} />
          <div class="remote-body">
            {lacking ? (
              <div class="remote-blank" role="status">
                <Words advice={trouble ?? lacking} />
              </div>
            ) : view === 'stage' ? (
              <Stage />
            ) : view === 'cues' ? (
              <Cues state={state} />
            ) : (
              <Desk />
            )}
            <div class="remote-notices" role="alert">
              {trouble && !lacking && <Words advice={trouble} />}
              {!trouble && state.hint.value && <p>{state.hint.value}</p>}
            </div>
          </div>
          <TransportBar />
        </div>
      </MeterBridge>
    </DeskContext.Provider>
  )
}

export function Unusable({ error }: { error: unknown }): JSX.Element {
  return (
    <div class="console">
      <div class="empty" role="alert">
        <h1>This link cannot be used</h1>
        <p>{reasonOf(error)} Press Remote on the mixer for another.</p>
      </div>
    </div>
  )
}
