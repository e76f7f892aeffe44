import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { join, until } from '../e2e/running-server.ts'
import { peakOf, sine, wavBytes } from '../support/signals.ts'
import { CASES } from './mixes.ts'
import { differenceDb, expectSameSound, reference } from './references.ts'
import { stamped } from './sources.ts'
import { testFolder } from './test-folder.ts'

// sound.test.ts has --binaural, --bits 32f, --from, --layout, --lufs, --to, and `run -o -`.

const STAMPED = { 'day/early.wav': stamped('low.wav', 48000), 'day/late.wav': stamped('high.wav', 72000) }
const hasOpus = spawnSync('ffmpeg', ['-encoders'], { encoding: 'utf8' }).stdout?.includes('libopus')

async function render(folder, ...args) {
  const { status, stdout, stderr } = await folder.run('render', ...args)
  expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: '' })
}

test('render writes 24 bits unless told, and takes --output, --bits and --rate', async () => {
  const folder = testFolder({
    'mix.json': CASES.faders.mix,
    'up.json': { ...CASES['resampled-up'].mix, sampleRate: 96000 },
  })
  await render(folder, 'mix.json', '--output', '24.wav')
  await render(folder, 'mix.json', '-o', '16.wav', '--bits', '16')
  for (const bits of [24, 16]) {
    expect(folder.wav(`${bits}.wav`).bits).toBe(bits)
    expectSameSound(folder.wav(`${bits}.wav`), reference('faders'))
  }
  await render(folder, 'up.json', '-o', 'rate.wav', '--rate', '48000')
  expectSameSound(folder.wav('rate.wav'), reference('resampled-up'))
})

test.for([
  ['flac', [], -80],
  ['mp3', ['--kbps', '320'], -20],
  ['opus', ['--kbps', '256'], -20],
])(
  'render writes %s by the output’s name, and reads it back to the frame',
  async ([format, flags, limitDb], { skip }) => {
    skip(format === 'opus' && !hasOpus, 'Opus needs an ffmpeg with libopus.')
    const folder = testFolder({ 'mix.json': CASES.faders.mix })
    await render(folder, 'mix.json', '-o', `out.${format}`, ...flags)
    await render(folder, `out.${format}`, '-o', 'back.wav')
    expect(folder.wav('back.wav').planes[0].length).toBe(4800)
    expect(differenceDb(folder.wav('back.wav').planes, reference('faders').planes)).toBeLessThan(limitDb)
  },
)

test('render names each of --stems after its strip, and --adm holds a bed and objects', async () => {
  const folder = testFolder({ 'bus.json': CASES.controls.mix, 'room.json': CASES['layout-5.1'].mix })
  await render(folder, 'bus.json', '-o', 'song.wav', '--stems')
  const [bass, other] = ['song-Bass.wav', 'song-b.wav'].map(folder.wav)
  const planes = bass.planes.map((plane, side) => plane.map((sample, at) => sample + other.planes[side][at]))
  expectSameSound({ rate: bass.rate, planes }, reference('controls'))

  await render(folder, 'room.json', '-o', 'adm.wav', '--adm')
  for (const text of ['chna', 'axml', '<audioObject '])
    expect(folder.read('adm.wav').includes(text)).toBe(true)
  expect(folder.wav('adm.wav').planes.length).toBe(9)
})

test('render plays a folder of files together, or by their --stamps', async () => {
  const folder = testFolder(STAMPED)
  await render(folder, 'day', '-o', 'together.wav')
  await render(folder, 'day', '-o', 'stamped.wav', '--stamps')
  expect(['together.wav', 'stamped.wav'].map((name) => folder.wav(name).planes[0].length)).toEqual([
    4800, 28800,
  ])
})

test('measure prints a table, or --json with the released keys', async () => {
  // BS.1770: a 997 Hz sine on both sides reads as many LUFS as its peak has dBFS.
  const folder = testFolder({ 'tone.wav': wavBytes([sine(48000, 997, 0.1), sine(48000, 997, 0.1)]) })
  const near = (value, digits) => expect.closeTo(value, digits)
  expect(JSON.parse((await folder.run('measure', 'tone.wav', '--json')).stdout)).toMatchObject({
    sampleRate: 48000,
    channels: 2,
    frames: 48000,
    peak: [near(0.1, 5), near(0.1, 5)],
    rms: [near(0.1 * Math.SQRT1_2, 5), near(0.1 * Math.SQRT1_2, 5)],
    integrated: near(-20, 1),
    range: expect.any(Number),
    truePeak: near(-20, 1),
  })
  expect(JSON.parse((await folder.run('measure', 'low.wav', '--json')).stdout)).toMatchObject({
    integrated: null,
    range: null,
  })
  expect(await folder.run('measure', 'tone.wav')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/20\.0 LUFS/),
  })
})

test('a failure exits with 1 and wrong usage with 2, and both say why on standard error', async () => {
  const folder = testFolder({
    'mix.json': { ...CASES.faders.mix, channels: [{ id: 'a', clips: [{ src: 'lost.wav' }] }], values: {} },
  })
  for (const [args, status, named] of [
    [['render', 'mix.json', '-o', 'out.wav'], 1, 'lost.wav'],
    [['render', 'low.wav'], 2, '-o'],
    [['measure', 'low.wav', '--loudly'], 2, '--loudly'],
    [['run', 'low.wav'], 2, '--broker'],
  ])
    expect(await folder.run(...args)).toEqual({ status, stdout: '', stderr: expect.stringContaining(named) })
})

test('run plays --stamps to a WAV of --bits under its --prefix, stops at the end, and leaves on a signal', async () => {
  const folder = testFolder(STAMPED)
  const { tcp } = await folder.serve()
  const client = await join(tcp, { filter: 'hall/left/#' })
  const player = folder.start(
    'run',
    'day',
    '--stamps',
    '--broker',
    tcp,
    '--prefix',
    'hall/left',
    '--output',
    'show.wav',
    '--bits',
    '16',
  )
  await until(() => client.at('hall/left/state/transport/playing').at(-1)?.val).toBe(false)
  expect(client.at('hall/left/mix').at(-1).lengthSeconds).toBe(0.6)
  expect(await player.stop()).toMatchObject({ status: 0, stdout: '' })

  await render(folder, 'day', '--stamps', '-o', 'export.wav')
  const [show, expected] = ['show.wav', 'export.wav'].map(folder.wav)
  expect(show.bits).toBe(16)
  expect(peakOf(show.planes[0])).toBeGreaterThan(0.1)
  // The transport fades out at the end, which an export does not.
  expect(
    differenceDb(
      expected.planes.map((plane) => plane.subarray(0, 28000)),
      show.planes,
    ),
  ).toBeLessThan(-80)
})
