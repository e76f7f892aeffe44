import * as Tone from 'tone'
import { assembleMixer } from '../../src/mixer/mixer.ts'
import { readWavBlob, wavBytes } from '../support/signals.ts'
import { bellsOf, bellValues } from './bells.js'
import { save } from './save.ts'
import {
  agreement,
  createBuffers,
  inFirefox,
  RATE,
  race,
  renderWithGangway,
  renderWithNodes,
  renderWithTone,
  SECONDS,
  speed,
  time,
} from './work.ts'

const withBells = (context, source, index) =>
  bellsOf(index).reduce(
    (last, bell) => last.connect(new BiquadFilterNode(context, { type: 'peaking', ...bell })),
    source,
  )

const withTone = (context, index) =>
  bellsOf(index).map(({ gain, ...bell }) => {
    const filter = new Tone.BiquadFilter({ context, type: 'peaking', ...bell })
    filter.gain.value = gain
    return filter
  })

const valuesFor = (buffers) => Object.assign({}, ...buffers.map((_, index) => bellValues(`c${index}`, index)))

export async function benchEqualiser() {
  const buffers = createBuffers()
  const values = valuesFor(buffers)
  const others = {}
  for (const index of buffers.keys()) {
    for (const stage of ['hp', 'gate', 'comp']) others[`ch/c${index}/${stage}/on`] = true
    others[`ch/c${index}/comp/threshold`] = -40
  }
  const equalise = () => renderWithGangway(buffers, { values })
  const { gangway, nodes, tone, everything } = await race({
    gangway: equalise,
    nodes: () => renderWithNodes(buffers, withBells),
    tone: () => renderWithTone(buffers, withTone),
    everything: () => renderWithGangway(buffers, { values: { ...values, ...others } }),
  })
  for (const { planes } of buffers) for (const plane of planes) plane.fill(0, RATE)
  const { silence } = await race({ silence: equalise })
  return [
    time('Four EQ bands: Gangway', gangway),
    time('  BiquadFilter nodes', nodes),
    time('  Tone.js', tone),
    agreement('Gangway less the nodes', gangway, nodes, -80),
    agreement('Gangway less Tone.js', gangway, tone, -80),
    speed('the nodes', nodes, gangway, inFirefox ? 5 : 10),
    speed('Tone.js', tone, gangway),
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

/** The public API, from 24-bit WAV files to a float WAV on disk: first from the Files as given, then once stored. */
export async function benchExport() {
  const buffers = createBuffers()
  const folder = await navigator.storage.getDirectory()
  const files = []
  for (const [index, buffer] of buffers.entries()) {
    const handle = await folder.getFileHandle(`c${index}.wav`, { create: true })
    const bytes = wavBytes(buffer.planes, { bits: 24 })
    await new Blob([bytes]).stream().pipeTo(await handle.createWritable())
    files.push(await handle.getFile())
  }
  const parts = assembleMixer()
  const { mixer } = parts
  await mixer.addFiles(files)
  mixer.rig(valuesFor(buffers))
  const contestants = {
    gangway: () => mixer.render({ bits: '32f' }),
    nodes: () => renderWithNodes(buffers, withBells),
  }
  async function rows(name, atLeast) {
    const { gangway, nodes } = await race(contestants)
    const { planes } = await readWavBlob(gangway.output)
    const written = { output: planes.map((plane) => plane.subarray(0, SECONDS * RATE)) }
    return [
      time(`Export with EQ, disk to disk, ${name}: Gangway`, gangway),
      time('  BiquadFilter nodes, from memory', nodes),
      agreement('Gangway less the nodes', written, nodes, -80),
      speed('the nodes', nodes, gangway, inFirefox ? undefined : atLeast),
    ]
  }
  const dropped = await rows('as dropped', 2)
  await save(parts)
  const stored = await rows('once stored', 6)
  await mixer.dispose()
  for (const { name } of files) await folder.removeEntry(name)
  return [...dropped, ...stored]
}
