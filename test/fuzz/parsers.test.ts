// Every parser gets mutations of valid inputs. To fuzz another kind of input, add a line to a list here.
import { describe, expect, test } from 'vitest'
import * as linear from '../../src/gallery/exhibits/linear.ts'
import * as rotary from '../../src/gallery/exhibits/rotary.ts'
import * as spatial from '../../src/gallery/exhibits/spatial.ts'
import { makeBundle } from '../../src/media/import/bundle.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { recorded, tone, zipOf } from '../media/import/zip-bytes.ts'
import { resealFlac, resealOgg } from '../media/support/checksums.ts'
import { encodeAll } from '../media/support/decoding.ts'
import { scratchFolder } from '../media/support/ffmpeg.ts'
import { noise, sweep } from '../media/support/signals.ts'
import { encodeWav } from '../media/support/wav-bytes.ts'
import { DESCRIPTION, MIX } from './documents.ts'
import { useFuzzer } from './fuzzer.ts'
import { mutateBytes, mutateText } from './mutate.ts'

const fuzz = useFuzzer(new URL('./parsers.ts', import.meta.url))
const OUTCOME = 'is read or clearly refused, however it is damaged'
/** The fuzzer times each case itself, and a longer run has any number of them. */
const UNTIMED = { timeout: 0 }

const MIX_ERROR =
  /^(In the mix|This (is|mix)|Line \d|It is empty|Unknown address|"[^"]+" (takes|cannot)|A super knob|That routing)/
const NO_ERROR = /(?!)/

describe('audio', UNTIMED, () => {
  const planes = [sweep(3000), noise(3000).map((sample) => sample / 50)]
  /** Each is "muxer codec options…" for ffmpeg. */
  const ENCODED = [
    'wav pcm_s24le -write_bext 1',
    'wav pcm_f32le -rf64 always',
    'wav adpcm_ima_wav',
    'aiff pcm_s16be',
    'aiff pcm_f32be -write_id3v2 1 -metadata title=Tag',
    'aiff adpcm_ima_qt',
    'caf pcm_s16le',
    'caf alac',
    'caf adpcm_ima_qt',
    'flac flac -metadata_header_padding 0 -frame_size 576',
    'flac flac -metadata_header_padding 0 -sample_fmt s16 -lpc_type fixed',
    'mp3 libmp3lame',
    'mp3 libmp3lame -q:a 5 -write_xing 0 -id3v2_version 0',
    'ogg libopus -page_duration 20000',
    'ogg libvorbis -page_duration 20000',
    'ogg flac',
    'ipod alac -sample_fmt s16p -movflags faststart',
    'mp4 libopus',
    'mp4 flac -movflags frag_keyframe+empty_moov',
    'mov pcm_s24be',
    'matroska alac',
    'matroska flac',
    'webm libopus',
    'webm libvorbis -live 1',
    'ipod aac',
    'adts aac',
  ]
  /** Files that are made without ffmpeg. */
  const WRITTEN = {
    'a 16-bit WAV': encodeWav(planes, { bits: 16 }),
    'a BWF with track names': recorded([0.1, 0.2], { seconds: 3600, names: ['Boom', 'R&amp;&#66;'] }),
  }
  const fileOf = encodeAll(scratchFolder(), planes, ENCODED)

  function mutate(valid, below) {
    const file = mutateBytes(valid, below)
    const reseal = { OggS: resealOgg, fLaC: resealFlac }[valid.toString('latin1', 0, 4)]
    return reseal && below(4) ? reseal(file) : file
  }

  test.for([...Object.keys(WRITTEN), ...ENCODED])(`as %s ${OUTCOME}`, async (name, context) => {
    const valid = WRITTEN[name] ?? fileOf(context, name)
    // Each AAC file starts an ffmpeg.
    const runs = name.endsWith('aac') ? 2 : 25
    await fuzz({
      name,
      parser: 'audio',
      valid,
      mutate,
      runs,
      refusal: /^(The ([\w ]+ )?(file|sample rate|video)\b|ffmpeg could not decode)/,
    })
  })
})

describe('an archive', UNTIMED, () => {
  const entries = [
    ['Drums/kick.wav', tone(0.1)],
    [Buffer.from([0x81, 0xa0, 0xe1, ...Buffer.from('.wav')]), tone(0.2)],
  ]
  const bundle = () => makeBundle(readMix(MIX), (src) => src === 'low.wav' && new Blob([tone(0.1)]))

  test.for([
    ['a stored zip', () => zipOf(entries)],
    ['a deflated zip', () => zipOf(entries, { method: 8 })],
    ['a zip in a zip', () => zipOf([['inner.zip', zipOf(entries)]])],
    ['a bundle', async () => Buffer.from(await (await bundle()).arrayBuffer())],
  ])(`as %s ${OUTCOME}`, async ([name, make]) => {
    const refusal = new RegExp(`^(Its? |The (zip|file) )|${MIX_ERROR.source}`)
    const refused = await fuzz({
      name,
      parser: 'zip',
      valid: await make(),
      mutate: mutateBytes,
      runs: 30,
      refusal,
    })
    expect(refused).toBeGreaterThan(0)
  })
})

describe('text', UNTIMED, () => {
  const mix = JSON.stringify(MIX, null, 1)
  const pasted = `\`\`\`json\n// A note\n${mix.replace(/"(\w+)":/g, '“$1”:').replace(/\n}$/, ',}')}\n\`\`\``
  const PANEL_ERROR = /^(Line \d|Key "|It is empty|This |A panel)/
  const COMMAND_ERROR =
    /^(The (message|position)|A (get|nab|rig|set)|Bad pattern|That routing|Unknown address|")/
  const COMMANDS = [
    'set/ch/a/gain -6.5',
    'set/ch/b/output {"val":"master","id":1,"GUID":"phone","seq":2}',
    'position/gang/g/level {"value":0.5,"id":"x"}',
    'rig {"values":{"ch/a/mute":true,"knob/k/value":1,"ch/c/mdp/slide":9,"scene/left/recall":true},"id":2}',
    'nab {"addresses":["ch/+/pan","gang/g/#","master/gain"],"id":3}',
    'get {"address":"ch/a/level","id":4}',
  ]
  const STATES = [
    `mix ${JSON.stringify(DESCRIPTION)}`,
    'meters {"master":[0.5,0.5],"ch":{"a":[0.1]},"bus":{"verb":[0,0]},"loudness":[-23,null]}',
    'state/ch/b/output {"val":"bus/verb","GUID":"mixer","seq":1}',
  ]
  const IGNORED = /^The message is ignored/
  const topicOf = (message) => message.split(' ')[0]
  const layoutsOf = ({ exhibits }) =>
    JSON.stringify(Object.assign({}, ...exhibits.map(({ layout }) => layout)))

  test.for([
    ['a mix file', 'mix', mix, MIX_ERROR, 200],
    ['a pasted mix file', 'mix', Buffer.from(pasted), MIX_ERROR, 30],
    ['a mix file in UTF-16', 'mix', Buffer.from(`\uFEFF${mix}`, 'utf16le'), MIX_ERROR, 30],
    ...Object.values({ ...linear, ...rotary, ...spatial }).map((chapter) => [
      `a panel of ${chapter.id}`,
      'panel',
      layoutsOf(chapter),
      PANEL_ERROR,
      30,
    ]),
    ...COMMANDS.map((text) => [`the command ${topicOf(text)}`, 'command', text, COMMAND_ERROR, 25]),
    ...[COMMANDS[3], STATES[0]].map((text) => [
      `${topicOf(text)} at the broker`,
      'permissions',
      text,
      NO_ERROR,
      60,
    ]),
    ...STATES.map((text) => [`${topicOf(text)} at a phone`, 'remote', text, IGNORED, 30]),
    ["a panel's message", 'panelMessage', '{"val":-6,"ts":1700000000.5,"GUID":"desk"}', IGNORED, 100],
    [
      'MQTT packets',
      'packets',
      Buffer.from('\x10\x0d\0\x04MQTT\x04\x02\0\0\0\x01a\x30\x04\0\x01t1'),
      /^The client/,
      60,
    ],
    [
      "a phone's link",
      'invitation',
      'token=t&prefix=a/b&scope=gang/g&broker=ws://127.0.0.1',
      /^(Its|The prefix)/,
      60,
    ],
  ])(`as %s ${OUTCOME}`, async ([name, parser, valid, refusal, runs]) => {
    const refused = await fuzz({ name, parser, valid, mutate: mutateText, runs, refusal })
    expect(refused > 0).toBe(refusal !== NO_ERROR)
  })
})
