import { existsSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { runnerImport } from 'vite'

const FOLDER = new URL('stems/', import.meta.url)
const MIX = new URL('mix.json', FOLDER)

/** A WAV file with silence in front, so that all stems start together as a studio's do. */
function delayed(wav, seconds) {
  const format = wav.indexOf('fmt ')
  const start = wav.indexOf('data') + 8
  const silenceBytes = Math.round(seconds * wav.readUInt32LE(format + 12)) * wav.readUInt16LE(format + 20)
  const audio = wav.subarray(start, start + wav.readUInt32LE(start - 4))
  const dataBytes = silenceBytes + audio.length
  const padding = Buffer.alloc(dataBytes % 2)
  const longer = Buffer.concat([wav.subarray(0, start), Buffer.alloc(silenceBytes), audio, padding])
  longer.writeUInt32LE(longer.length - 8, 4)
  longer.writeUInt32LE(dataBytes, start - 4)
  return longer
}

/** Synthesises the demo song into examples/stems, unless it is there already. */
export async function makeStems() {
  if (existsSync(MIX)) return
  const source = fileURLToPath(new URL('../src/console/demo/render-demo.ts', import.meta.url))
  const { module } = await runnerImport(source, { logLevel: 'warn' })
  const { mix, files } = module.renderDemo(() => {})
  await mkdir(FOLDER, { recursive: true })
  for (const clip of mix.channels.flatMap(({ clips }) => clips)) {
    const bytes = await files.find(({ name }) => name === clip.src).arrayBuffer()
    await writeFile(new URL(clip.src, FOLDER), delayed(Buffer.from(bytes), clip.at))
    clip.at = 0
  }
  await writeFile(MIX, JSON.stringify(mix, null, 2))
}
