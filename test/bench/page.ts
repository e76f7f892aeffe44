import { benchEqualiser } from './equaliser.ts'
import { benchGainAndPan } from './gain-and-pan.ts'
import { benchResampler } from './resampler.ts'
import { benchBinaural, benchSpeakers } from './spatial.ts'

/** Each gives rows of `{ name, value, unit }`, with `atLeast` or `atMost` where there is a target. */
window.benches = {
  'gain-and-pan': benchGainAndPan,
  equaliser: benchEqualiser,
  binaural: benchBinaural,
  speakers: benchSpeakers,
  resampler: async () =>
    (await benchResampler()).map(({ name, timesRealTime }) => ({
      name: `Resampling ${name}`,
      value: timesRealTime,
      unit: '× real time',
      atLeast: 200,
    })),
}
