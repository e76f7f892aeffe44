import { LAYOUTS } from '../../src/mix/spatial/layouts.ts'
import { CHANNELS, createBuffers, race, renderWithGangway, renderWithNodes, SECONDS } from './work.ts'

const ORBIT_SECONDS = 4
/** The sources orbit as a flock a quarter of a turn long, so that the output shows where they are. */
const azimuthDeg = (index, seconds) => (360 * seconds) / ORBIT_SECONDS + 90 * (index / CHANNELS - 0.5)
const elevationDeg = (index) => (index * 7) % 40

function orbitingMix(buffers) {
  const values = buffers.flatMap((_, index) => [
    [`ch/c${index}/spatial`, true],
    [`ch/c${index}/elevation`, elevationDeg(index)],
  ])
  const lanes = buffers.map((_, index) => [
    `ch/c${index}/azimuth`,
    Array.from({ length: SECONDS + 1 }, (_, time) => [time, ((azimuthDeg(index, time) + 180) % 360) - 180]),
  ])
  return { values: Object.fromEntries(values), automation: Object.fromEntries(lanes) }
}

function withHrtfPanner(context, source, index) {
  const radians = (degrees) => (degrees * Math.PI) / 180
  const elevation = radians(elevationDeg(index))
  const panner = new PannerNode(context, { panningModel: 'HRTF', positionY: Math.sin(elevation) })
  const curve = (project) =>
    Float32Array.from(
      { length: SECONDS * 25 + 1 },
      (_, step) => -Math.cos(elevation) * project(radians(azimuthDeg(index, step / 25))),
    )
  panner.positionX.setValueCurveAtTime(curve(Math.sin), 0, SECONDS)
  panner.positionZ.setValueCurveAtTime(curve(Math.cos), 0, SECONDS)
  return source.connect(panner)
}

/** Of the planes together, over a fifth of a second. */
function levelDb(planes, seconds) {
  const rate = planes[0].length / SECONDS
  const around = (plane) => plane.subarray((seconds - 0.1) * rate, (seconds + 0.1) * rate)
  const energy = planes.reduce((sum, plane) => around(plane).reduce((total, x) => total + x * x, sum), 0)
  return 10 * Math.log10(energy)
}

/** The flock is at the left after 1 s, at the right after 3 s, and so on. */
function checkOrbit(name, lefts, rights) {
  for (let seconds = 1; seconds < SECONDS; seconds += 2) {
    const [near, far] = seconds % ORBIT_SECONDS === 1 ? [lefts, rights] : [rights, lefts]
    const leadDb = levelDb(near, seconds) - levelDb(far, seconds)
    if (!(leadDb > 5)) throw new Error(`${name}: at ${seconds} s the sources' side leads by ${leadDb} dB.`)
  }
}

export async function benchBinaural() {
  const buffers = createBuffers(1)
  const results = await race({
    gangway: () => renderWithGangway(buffers, orbitingMix(buffers), { binaural: true }),
    panner: () => renderWithNodes(buffers, withHrtfPanner),
  })
  for (const [name, { output }] of Object.entries(results)) checkOrbit(name, [output[0]], [output[1]])
  const { gangway, panner } = results
  return [
    { name: `${CHANNELS} moving sources to binaural: Gangway`, value: gangway.ms, unit: 'ms' },
    { name: '  HRTF Panner nodes', value: panner.ms, unit: 'ms' },
    { name: '  speed against them', value: panner.ms / gangway.ms, unit: '×', atLeast: 8 },
  ]
}

export async function benchSpeakers() {
  const buffers = createBuffers(1, 96000)
  const { gangway } = await race({
    gangway: () => renderWithGangway(buffers, orbitingMix(buffers), { layout: '7.1.4' }),
  })
  const { speakers } = LAYOUTS['7.1.4']
  const side = (sign) => gangway.output.filter((_, index) => Math.sign(speakers[index].azimuthDeg) === sign)
  checkOrbit('7.1.4', side(1), side(-1))
  for (const [index, { lfe, label }] of speakers.entries()) {
    if (gangway.output[index].some(Boolean) === lfe)
      throw new Error(`${label} is ${lfe ? 'not ' : ''}silent.`)
  }
  return [
    {
      name: `${CHANNELS} moving sources to 7.1.4 at 96 kHz`,
      value: (1000 * SECONDS) / gangway.ms,
      unit: '× real time',
      atLeast: 5,
    },
  ]
}
