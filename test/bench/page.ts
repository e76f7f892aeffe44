import { assembleMixer, createMixer } from '../../src/mixer/mixer.ts'
import { benchEdits } from './edits.ts'
import { benchEqualiser, benchExport } from './equaliser.ts'
import { benchGainAndPan } from './gain-and-pan.ts'
import { benchResampler } from './resampler.ts'
import { save } from './save.ts'
import { benchBinaural, benchSpeakers } from './spatial.ts'

Object.assign(window, { assembleMixer, createMixer, save })

/** Each gives rows of `{ name, value, unit }`, with `atLeast` or `atMost` where there is a target. */
window.benches = {
  still: () => benchGainAndPan(false),
  moving: () => benchGainAndPan(true),
  equaliser: benchEqualiser,
  export: benchExport,
  binaural: benchBinaural,
  speakers: benchSpeakers,
  edits: benchEdits,
  resampler: async () =>
    (await benchResampler()).map(({ name, timesRealTime }) => ({
      name: `Resampling ${name}`,
      value: timesRealTime,
      unit: '× real time',
      atLeast: 200,
    })),
}
