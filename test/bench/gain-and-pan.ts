import * as Tone from 'tone'
import { gainOf } from '../support/signals.ts'
import {
  agreement,
  createBuffers,
  inFirefox,
  race,
  renderWithGangway,
  renderWithNodes,
  renderWithTone,
  SECONDS,
  speed,
  time,
} from './work.ts'

/** Both zigzag for the whole time, turning every two seconds, and no two channels move alike. */
const zigzag = (low, high) =>
  Array.from({ length: SECONDS / 2 + 1 }, (_, turn) => [2 * turn, turn % 2 ? high : low])
const gainPoints = (index) => zigzag(-18 + index / 32, -3 - index / 64)
const panPoints = (index) => zigzag(-90 + index / 4, 90 - index / 8)

/** The first point sets a parameter, and the rest, if it moves, are ramped to. */
function follow(parameter, [[, first], ...rest], ramp) {
  parameter.value = first
  if (rest.length) parameter.setValueAtTime(first, 0)
  for (const [seconds, value] of rest) parameter[ramp](value, seconds)
}

const followGain = (parameter, points) =>
  follow(
    parameter,
    points.map(([seconds, db]) => [seconds, gainOf(db)]),
    'exponentialRampToValueAtTime',
  )
const followPan = (parameter, points) =>
  follow(
    parameter,
    points.map(([seconds, pan]) => [seconds, pan / 100]),
    'linearRampToValueAtTime',
  )

function fader(context, gains) {
  const node = new GainNode(context)
  followGain(node.gain, gains)
  return node
}

/** What a page would ordinarily build. Its law folds one side into the other, so its samples differ from ours. */
function withPanner(context, source, { gains, pans }) {
  const panner = new StereoPannerNode(context)
  followPan(panner.pan, pans)
  return source.connect(fader(context, gains)).connect(panner)
}

function withTone(context, { gains, pans }) {
  const [gain, panner] = [new Tone.Gain({ context }), new Tone.Panner({ context, channelCount: 2 })]
  followGain(gain.gain, gains)
  followPan(panner.pan, pans)
  return [gain, panner]
}

/** The very same mix as ours: the balance law as a gain for each side. */
function withBalance(context, source, { gains, pans }) {
  const [[, low], [, high] = []] = pans
  const splitter = source
    .connect(fader(context, gains))
    .connect(new ChannelSplitterNode(context, { numberOfOutputs: 2 }))
  const merger = new ChannelMergerNode(context, { numberOfInputs: 2 })
  for (const [side, sign] of [1, -1].entries()) {
    const law = (pan) => Math.cos((Math.max(0, sign * pan) / 200) * Math.PI)
    const atStep = (_, step) => law(high - (high - low) * Math.abs(((step / 200) % 2) - 1))
    const node = new GainNode(context, { gain: law(low) })
    if (pans.length > 1)
      node.gain.setValueCurveAtTime(Float32Array.from({ length: SECONDS * 100 + 1 }, atStep), 0, SECONDS)
    splitter.connect(node, side).connect(merger, 0, side)
  }
  return merger
}

export async function benchGainAndPan(moving) {
  const buffers = createBuffers()
  const count = moving ? Infinity : 1
  const moves = buffers.map((_, index) => ({
    gains: gainPoints(index).slice(0, count),
    pans: panPoints(index).slice(0, count),
  }))
  const lanes = moves.flatMap(({ gains, pans }, index) => [
    [`ch/c${index}/gain`, gains],
    [`ch/c${index}/pan`, pans],
  ])
  const mix = moving
    ? { automation: Object.fromEntries(lanes) }
    : { values: Object.fromEntries(lanes.map(([address, [[, value]]]) => [address, value])) }
  const nodes = (chain) => () =>
    renderWithNodes(buffers, (context, source, index) => chain(context, source, moves[index]))
  const { gangway, panner, balance, tone } = await race({
    gangway: () => renderWithGangway(buffers, mix),
    panner: nodes(withPanner),
    balance: nodes(withBalance),
    tone: () => renderWithTone(buffers, (context, index) => withTone(context, moves[index])),
  })
  const [inChromium, elsewhere] = moving ? [8, 5] : [3, 1]
  return [
    time(`Gain and pan ${moving ? 'moving' : 'still'}: Gangway`, gangway),
    time('  Gain and StereoPanner nodes', panner),
    time('  Gain nodes with the same balance law', balance),
    time('  Tone.js', tone),
    agreement('Gangway less the balance nodes', gangway, balance, -60),
    agreement('Tone.js less the StereoPanner nodes', tone, panner, -60),
    speed(
      'the faster nodes',
      panner.ms < balance.ms ? panner : balance,
      gangway,
      inFirefox ? elsewhere : inChromium,
    ),
    speed('Tone.js', tone, gangway, moving || inFirefox ? undefined : 10),
  ]
}
