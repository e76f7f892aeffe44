import { readFileSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { ffmpeg, hasFfmpeg, scratchFolder } from '../media/support/ffmpeg.ts'
import { encodeWav } from '../media/support/wav-bytes.ts'
import { runCli } from '../support/app.js'
import { readWav } from '../support/signals.ts'
import { usePages, visit } from './embed-site.ts'

const scratch = scratchFolder()
const newPage = usePages()

/** Makes a file with a lossless track for each list of levels. The first lasts half a second, and the rest a second. */
function fileOf(name, tracks, ...options) {
  const inputs = tracks.flatMap((levels, index) => {
    const planes = levels.map((level) => new Float32Array(index ? 48_000 : 24_000).fill(level))
    writeFileSync(scratch(`${index}.wav`), encodeWav(planes, { bits: 24 }))
    return ['-i', scratch(`${index}.wav`)]
  })
  ffmpeg(
    ...inputs,
    ...tracks.flatMap((_, index) => ['-map', `${index}`]),
    '-c:a',
    'alac',
    ...options,
    scratch(name),
  )
  return readFileSync(scratch(name))
}

/** The length of a render, and its left and right at a quarter and at three quarters of a second. */
function summaryOf(bytes) {
  const { planes } = readWav(bytes)
  const levels = [12_000, 36_000].flatMap((frame) => planes.map((plane) => Number(plane[frame]?.toFixed(3))))
  return [planes[0].length, ...levels]
}

function rendered(input) {
  const { status, stderr } = runCli(['render', input, '--bits', '32f', '-o', scratch('out.wav')])
  expect(status, String(stderr)).toBe(0)
  return summaryOf(readFileSync(scratch('out.wav')))
}

/** Adds a file in a browser. Gives the mix, the warnings and its render. */
async function added(name, bytes) {
  const page = await newPage()
  await visit(page, '<gangway-mixer></gangway-mixer>', { [name]: bytes })
  await page.waitForFunction(() => $('gangway-mixer').mixer)
  const { wav, ...rest } = await page.evaluate(async (name) => {
    const { mixer } = $('gangway-mixer')
    const { warnings } = await mixer.addFiles([new File([await (await fetch(name)).blob()], name)])
    const wav = [...new Uint8Array(await (await mixer.render({ bits: '32f' })).arrayBuffer())]
    return { mix: mixer.toJSON(), warnings, wav }
  }, name)
  return { ...rest, summary: summaryOf(Buffer.from(wav)) }
}

const namesAndTracks = ({ channels }) => channels.map(({ name, clips }) => [name, clips[0].track])

describe.skipIf(!hasFfmpeg)('a file with several audio tracks', () => {
  const TWO = [
    [0.1, 0],
    [0, 0.2],
  ]

  test.for(['take.mkv', 'take.mp4'])('as %s gives a channel for each, named from it', async (name) => {
    const { mix, warnings, summary } = await added(
      name,
      fileOf(name, TWO, '-metadata:s:1', 'title=Microphone', '-f', name.endsWith('mp4') ? 'mp4' : 'matroska'),
    )
    expect([namesAndTracks(mix), warnings]).toEqual([
      [
        ['take 1', 0],
        ['Microphone', 1],
      ],
      [],
    ])
    expect(summary).toEqual([48_000, 0.1, 0.2, 0, 0.2])
    expect(rendered(scratch(name))).toEqual(summary)
  })

  test('as NI Stems has its stems named, and its master muted', async () => {
    const file = fileOf('song.stem.mp4', [[0.1, 0.2], ...TWO.toReversed()])
    const json = JSON.stringify({ stems: [{ name: 'Drums' }, { name: 'Bass' }] })
    const box = Buffer.from(`\0\0\0\0stem${json}`)
    box.writeUInt32BE(box.length)
    for (const at of ['moov', 'udta'].map((type) => file.lastIndexOf(type) - 4))
      file.writeUInt32BE(file.readUInt32BE(at) + box.length, at)
    const { mix, summary } = await added('song.stem.mp4', Buffer.concat([file, box]))
    expect(mix.channels.map(({ name }) => name)).toEqual(['Master', 'Drums', 'Bass'])
    expect(summary).toEqual([48_000, 0.1, 0.2, 0.1, 0.2])
  })

  test('names a track that cannot be read, and loads the rest', async () => {
    const { mix, warnings } = await added('odd.mkv', fileOf('odd.mkv', TWO, '-c:a:0', 'wavpack'))
    expect(namesAndTracks(mix)).toEqual([['odd 2', 1]])
    expect(warnings).toEqual([
      { name: 'odd.mkv', reason: expect.stringMatching(/^Track 1 is left out.*WAVPACK/) },
    ])
  })

  test('plays its main track alone, at its own length, for a clip that names none', async () => {
    const mix = { format: 'gangway-mix', version: 1, channels: [{ id: 'a', clips: [{ src: 'main.mkv' }] }] }
    writeFileSync(scratch('mix.json'), JSON.stringify(mix))
    fileOf('main.mkv', TWO, '-disposition:0', '0', '-disposition:1', 'default')
    expect(rendered(scratch('mix.json'))).toEqual([48_000, 0, 0.2, 0, 0.2])
    fileOf('main.mkv', TWO)
    expect(rendered(scratch('mix.json')).slice(0, 3)).toEqual([24_000, 0.1, 0])
  })

  test('keeps tracks of other rates, widths and starts in place', async () => {
    const late = ['-filter:a:1', 'asetpts=PTS+0.5/TB', '-ar:a:0', '32000']
    fileOf('mixed.mkv', [[0.1, 0], [0.2]], ...late)
    const centred = Number((0.2 * Math.SQRT1_2).toFixed(3))
    expect(rendered(scratch('mixed.mkv'))).toEqual([72_000, 0.1, 0, centred, centred])
  })
})

test.skipIf(!hasFfmpeg)(
  'a file that is added again does not share a saved copy that was decoded otherwise',
  async () => {
    const page = await newPage()
    await visit(page, '<gangway-mixer persist></gangway-mixer>', {
      'take.mkv': fileOf('kept.mkv', [[0.1], [0.2]]),
    })
    /** The saved files' decoded layouts, after `edit` has been applied to each. */
    const layouts = (edit = {}) =>
      page.evaluate(async (edit) => {
        const done = (request) =>
          new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)))
        const database = await done(indexedDB.open('gangway'))
        const store = database.transaction('audio', 'readwrite').objectStore('audio')
        const records = (await done(store.getAll())).filter(({ decoded }) => decoded)
        for (const record of records)
          await done(store.put({ ...record, decoded: Object.assign(record.decoded, edit) }))
        database.close()
        return records.map(({ decoded }) => decoded.channels).sort()
      }, edit)
    const add = (name) =>
      page.evaluate(async (name) => {
        const { mixer } = $('gangway-mixer')
        await mixer.ready
        await mixer.addFiles([new File([await (await fetch('take.mkv')).blob()], name)])
      }, name)
    await page.waitForFunction(() => $('gangway-mixer').mixer)
    await add('first.mkv')
    await expect.poll(() => layouts()).toEqual([2])
    await layouts({ channels: 1, tracks: undefined })
    await add('again.mkv')
    await expect.poll(() => layouts()).toEqual([1, 2])
  },
)
