import { bellValues } from './bells.js'

/** A channel for each file, with EQ. Of each eight, four are ganged, two feed a bus, and two have a lane. */
export function bigMix(files) {
  const ids = files.map((_, index) => `c${index}`)
  const every = (step, first = 0) => ids.filter((_, index) => index % step === first)
  return {
    format: 'gangway-mix',
    version: 1,
    sampleRate: 48000,
    channels: ids.map((id, index) => ({ id, color: '#f4902c', clips: [{ src: files[index] }] })),
    gangs: every(8).map((id, gang) => ({ id: `g${id}`, members: ids.slice(8 * gang + 1, 8 * gang + 5) })),
    buses: [{ id: 'group' }],
    values: Object.assign(
      { 'master/gain': -24 },
      ...ids.map(bellValues),
      ...every(4, 1).map((id) => ({ [`ch/${id}/output`]: 'bus/group' })),
    ),
    automation: Object.fromEntries(
      every(4).map((id) => [
        `ch/${id}/gain`,
        [
          [0, -6],
          [60, 0],
        ],
      ]),
    ),
  }
}
