import { gainOf } from '../support/signals.ts'
import { createBuffers, differenceDb, race, renderWithGangway, renderWithNodes, SECONDS } from './work.ts'

/** Both zigzag for the whole time, turning every two seconds, and no two channels move alike. */
const zigzag = (low, high) =>
  Array.from({ length: SECONDS / 2 + 1 }, (_, turn) => [2 * turn, turn % 2 ? high : low])
const gainPoints = (index) => zigzag(-18 + index / 32, -3 - index / 64)
const panPoints = (index) => zigzag(-90 + index / 4, 90 - index / 8)

function fader(context, index) {
  const node = new GainNode(context)
  node.gain.setValueAtTime(gainOf(gainPoints(index)[0][1]), 0)
  for (const [time, db] of gainPoints(index).slice(1))
    node.gain.exponentialRampToValueAtTime(gainOf(db), time)
  return node
}

/** What a page would ordinarily build. Its law folds one side into the other, so its samples differ. */
function withPanner(context, source, index) {
  const panner = new StereoPannerNode(context)
  panner.pan.setValueAtTime(panPoints(index)[0][1] / 100, 0)
  for (const [time, pan] of panPoints(index).slice(1)) panner.pan.linearRampToValueAtTime(pan / 100, time)
  return source.connect(fader(context, index)).connect(panner)
}

/** The very same mix: the balance law drawn as a gain curve for each side. */
function withBalance(context, source, index) {
  const [[, low], [, high]] = panPoints(index)
  const pans = Float32Array.from(
    { length: SECONDS * 100 + 1 },
    (_, step) => high - (high - low) * Math.abs(((step / 200) % 2) - 1),
  )
  const splitter = source
    .connect(fader(context, index))
    .connect(new ChannelSplitterNode(context, { numberOfOutputs: 2 }))
  const merger = new ChannelMergerNode(context, { numberOfInputs: 2 })
  for (const [side, sign] of [1, -1].entries()) {
    const node = new GainNode(context)
    node.gain.setValueCurveAtTime(
      pans.map((pan) => Math.cos((Math.max(0, sign * pan) / 200) * Math.PI)),
      0,
      SECONDS,
    )
    splitter.connect(node, side).connect(merger, 0, side)
  }
  return merger
}

export async function benchGainAndPan() {
  const buffers = createBuffers()
  const lanes = buffers.flatMap((_, index) => [
    [`ch/c${index}/gain`, gainPoints(index)],
    [`ch/c${index}/pan`, panPoints(index)],
  ])
  const { gangway, panner, balance } = await race({
    gangway: () => renderWithGangway(buffers, { automation: Object.fromEntries(lanes) }),
    panner: () => renderWithNodes(buffers, withPanner),
    balance: () => renderWithNodes(buffers, withBalance),
  })
  const apartDb = differenceDb(gangway.output, balance.output)
  if (!(apartDb < -60)) throw new Error(`The engine and the native nodes disagree, by ${apartDb} dB.`)
  return [
    { name: 'Gain and pan moving: Gangway', value: gangway.ms, unit: 'ms' },
    { name: '  Gain and StereoPanner nodes', value: panner.ms, unit: 'ms' },
    { name: '  Gain nodes with the same balance law', value: balance.ms, unit: 'ms' },
    { name: '  their difference from Gangway', value: apartDb, unit: 'dB' },
    {
      name: '  speed against the faster of the two',
      value: Math.min(panner.ms, balance.ms) / gangway.ms,
      unit: '×',
      atLeast: 5,
    },
  ]
}
