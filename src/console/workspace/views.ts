import type { ComponentType } from 'preact'
import { inputChannels } from '../../mix/edits/input-edits.ts'
import type { Mix } from '../../mix/mix.ts'
import type { PaneName } from './view-names.ts'

interface Pane {
  readonly title: string
  load(): Promise<ComponentType>
  /** If given, the pane has a tab only while this is true or it is open. It can always be opened from the menu. */
  inUse?(mix: Mix): boolean
}

/** The views other than the timeline, in tab order. Each one's code is loaded when it is first shown. */
export const PANES: Readonly<Record<PaneName, Pane>> = {
  channel: { title: 'Channel', load: async () => (await import('../channel/channel-view.tsx')).ChannelView },
  stage: { title: 'Stage', load: async () => (await import('../stage/stage.tsx')).Stage },
  scenes: {
    title: 'Scenes',
    load: async () => (await import('../scenes/scenes-pane.tsx')).ScenesPane,
    inUse: ({ scenes }) => scenes.size > 0,
  },
  inputs: {
    title: 'Inputs',
    load: async () => (await import('../live/inputs-pane.tsx')).InputsPane,
    inUse: (mix) => inputChannels(mix).length > 0,
  },
  pads: {
    title: 'Pads',
    load: async () => (await import('../live/pads-pane.tsx')).PadsPane,
    inUse: ({ pads }) => pads.size > 0,
  },
  knobs: {
    title: 'Knobs',
    load: async () => (await import('../knobs/knobs-pane.tsx')).KnobsPane,
    inUse: ({ knobs }) => knobs.size > 0,
  },
  panel: {
    title: 'Panel',
    load: async () => (await import('../panel/panel-pane.tsx')).PanelPane,
    inUse: ({ panel }) => panel !== undefined,
  },
}
