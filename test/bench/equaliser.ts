import {
  createBuffers,
  differenceDb,
  RATE,
  race,
  renderWithGangway,
  renderWithNodes,
  SECONDS,
} from './work.ts'

/** No two channels are set alike, and no band is at 0 dB. */
const bellsOf = (index) =>
  [100, 500, 2000, 8000].map((hertz, band) => ({
    frequency: hertz * (1 + index / 256),
    gain: (band % 2 ? -1 : 1) * (3 + index / 64),
    Q: 1 + band / 4,
  }))

const withBells = (context, source, index) =>
  bellsOf(index).reduce(
    (last, bell) => last.connect(new BiquadFilterNode(context, { type: 'peaking', ...bell })),
    source,
  )

export async function benchEqualiser() {
  const buffers = createBuffers()
  const values = {}
  const others = {}
  for (const index of buffers.keys()) {
    for (const [band, { frequency, gain, Q }] of bellsOf(index).entries()) {
      const at = `ch/c${index}/eq/${band + 1}`
      Object.assign(values, { [`${at}/freq`]: frequency, [`${at}/gain`]: gain, [`${at}/q`]: Q })
    }
    for (const stage of ['hp', 'gate', 'comp']) others[`ch/c${index}/${stage}/on`] = true
    others[`ch/c${index}/comp/threshold`] = -40
  }
  const equalise = () => renderWithGangway(buffers, { values })
  const { gangway, nodes, everything } = await race({
    gangway: equalise,
    nodes: () => renderWithNodes(buffers, withBells),
    everything: () => renderWithGangway(buffers, { values: { ...values, ...others } }),
  })
  const apartDb = differenceDb(gangway.output, nodes.output)
  if (!(apartDb < -80)) throw new Error(`The engine and the native nodes disagree, by ${apartDb} dB.`)

  for (const buffer of buffers) for (const side of [0, 1]) buffer.getChannelData(side).fill(0, RATE)
  const { silence } = await race({ silence: equalise })
  return [
    { name: 'Four EQ bands: Gangway', value: gangway.ms, unit: 'ms' },
    { name: '  BiquadFilter nodes', value: nodes.ms, unit: 'ms' },
    { name: '  their difference from Gangway', value: apartDb, unit: 'dB' },
    { name: '  speed against them', value: nodes.ms / gangway.ms, unit: '×', atLeast: 7 },
    // The two should be equal; the margin is for the timing's noise. Denormals would cost several times over.
    {
      name: '  time for silence after a signal, against signal',
      value: silence.ms / gangway.ms,
      unit: '×',
      atMost: 1.2,
    },
    {
      name: '  with high-pass, gate and compressor too',
      value: (SECONDS * 1000) / everything.ms,
      unit: '× real time',
    },
  ]
}
