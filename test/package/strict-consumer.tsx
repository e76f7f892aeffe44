// Type-checked, and never run, in a project that has installed the package.
import { createMixer, type MixFile, type Value } from 'gangway-mixer'
import type { GangwayMixerElement } from 'gangway-mixer/element'
import { Fader, faderLevel } from 'gangway-mixer/widgets'

const mixer = createMixer({ context: new AudioContext() })
const element: GangwayMixerElement = document.createElement('gangway-mixer')
element.addEventListener('change', ({ detail }) => detail)
document.createElement('gangway-track').src = 'drums.wav'

export const mix: MixFile = element.mixer.toJSON()
export const gain: Value = mixer.get('ch/kick/gain')
export const file: Blob = await mixer.render({ format: 'flac', bits: 16, range: { from: 1, to: 2 } })
export const streamed: undefined = await mixer.render({ to: new WritableStream<Uint8Array>() })
export const fader = <Fader label="Kick" quantity={faderLevel} value={0} onChange={(db) => db.toFixed()} />

// @ts-expect-error: there is no such format
await mixer.render({ format: 'aiff' })
// @ts-expect-error: a fader's value is a number
export const wrong = <Fader label="Kick" quantity={faderLevel} value="0" onChange={() => {}} />
// @ts-expect-error: what is behind a mixer is not public
export type Inner = typeof import('gangway-mixer').assembleMixer
