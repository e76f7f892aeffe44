import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { CLI } from '../support/app.js'
import { bellsOf, bellValues } from './bells.js'
import { median } from './median.js'

const MUSIC = resolve('../shared/data/stems/mdn-multi-track')
const STEMS = 32
const SECONDS = 120
const GAIN_DB = -24
const CODECS = { wav: 'pcm_s24le', flac: 'flac', mp3: 'libmp3lame' }

/** Each starts at another place in one of the recordings, so no two are alike. */
function writeStems(folder, extension) {
  const recordings = readdirSync(MUSIC).filter((name) => name.endsWith('.mp3'))
  return Array.from({ length: STEMS }, (_, index) => {
    const input = ['-stream_loop', '2', '-i', join(MUSIC, recordings[index % recordings.length])]
    const output = `-ss ${index} -t ${SECONDS} -ar 48000 -ac 2 -c:a ${CODECS[extension]} ${index}.${extension}`
    execFileSync('ffmpeg', ['-v', 'error', ...input, ...output.split(' ')], { cwd: folder })
    return `${index}.${extension}`
  })
}

/** The same mix for both. Each stem is panned hard to one side, where the two pan laws agree. */
function commandsFor(folder, stems) {
  const values = stems.map((_, index) => ({
    ...bellValues(`c${index}`, index),
    [`ch/c${index}/gain`]: GAIN_DB,
    [`ch/c${index}/pan`]: index % 2 ? 100 : -100,
  }))
  const channels = stems.map((src, index) => ({ id: `c${index}`, clips: [{ src }] }))
  const mix = { format: 'gangway-mix', version: 1, channels, values: Object.assign({}, ...values) }
  writeFileSync(join(folder, 'mix.json'), JSON.stringify(mix))
  const chains = stems.map((_, index) => {
    const bells = bellsOf(index).map(({ frequency, gain, Q }) => `equalizer=${frequency}:q:${Q}:${gain}`)
    const gain = 10 ** (GAIN_DB / 20)
    const [left, right] = index % 2 ? [0, gain] : [gain, 0]
    return `[${index}]aformat=fltp,${bells.join()},pan=stereo|c0=${left}*c0|c1=${right}*c1[c${index}]`
  })
  const sum = `${stems.map((_, index) => `[c${index}]`).join('')}amix=${STEMS}:normalize=0`
  // On two cores, ffmpeg's filters take over three times as long if they may share each packet among threads.
  const graph = [
    '-filter_complex_threads',
    '1',
    '-filter_complex',
    [...chains, sum].join(';'),
    '-c:a',
    'pcm_f32le',
    'ffmpeg.wav',
  ]
  return {
    gangway: [process.execPath, [CLI, 'render', 'mix.json', '--bits', '32f', '-o', 'gangway.wav']],
    ffmpeg: ['ffmpeg', ['-v', 'error', '-y', ...stems.flatMap((stem) => ['-i', stem]), ...graph]],
  }
}

function differenceDb(folder) {
  const [one, other] = ['gangway.wav', 'ffmpeg.wav'].map((name) => {
    const file = readFileSync(join(folder, name))
    return new Float32Array(Uint8Array.from(file.subarray(-8 * 48000 * SECONDS)).buffer)
  })
  const energy = (of) => one.reduce((sum, sample, at) => sum + of(sample, other[at]) ** 2, 0)
  return 10 * Math.log10(energy((a, b) => a - b) / energy((a) => a))
}

/** `gangway render` against ffmpeg, by the clock. */
export function benchRender(folder, extension) {
  if (!existsSync(MUSIC)) return console.error(`There is no music in ${MUSIC}, so this is left out.`) ?? []
  const stems = writeStems(folder, extension)
  const commands = Object.entries(commandsFor(folder, stems))
  const times = { gangway: [], ffmpeg: [] }
  for (let round = 0; round < 3; round++) {
    for (const [name, [program, args]] of commands) {
      rmSync(join(folder, `${name}.wav`), { force: true })
      const start = performance.now()
      execFileSync(program, args, { cwd: folder, stdio: 'pipe' })
      times[name].push(performance.now() - start)
    }
  }
  const difference = differenceDb(folder)
  if (!(difference < -60)) throw new Error(`The outputs disagree, by ${difference} dB.`)
  const [gangway, ffmpeg] = [median(times.gangway), median(times.ffmpeg)]
  return [
    { name: `Render of ${STEMS} stems from ${extension}: Gangway`, value: gangway, unit: 'ms' },
    { name: '  ffmpeg', value: ffmpeg, unit: 'ms' },
    { name: '  Gangway less ffmpeg', value: difference, unit: 'dB' },
    {
      name: '  speed against ffmpeg',
      value: ffmpeg / gangway,
      unit: '×',
      atLeast: extension === 'wav' ? 4 : 1,
    },
  ]
}
