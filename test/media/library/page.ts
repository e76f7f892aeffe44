import { blobSource } from '../../../src/media/byte-source.ts'
import { MediaLibrary } from '../../../src/media/media-library.ts'
import { PcmSource } from '../../../src/media/pcm-source.ts'
import { WavEncoder } from '../../../src/media/wav/wav-writer.ts'
import { peak, readAll, rms } from '../support/signals.ts'

const samplesOf = ({ blob, layout }) => readAll(new PcmSource(blobSource(blob), layout))

/** A mono WAV whose samples are all 0.5. */
function steadyWav(sampleRate, seconds) {
  const encoder = new WavEncoder({ sampleRate, channels: 1, frames: sampleRate * seconds, bits: 24 })
  const second = new Blob([encoder.encode([new Float32Array(sampleRate).fill(0.5)], sampleRate)])
  return new Blob([encoder.header(), ...new Array(seconds).fill(second)])
}

/** Every folder and file in the origin-private file system. */
async function stored(folder) {
  const paths = []
  for await (const [name, entry] of folder ?? (await navigator.storage.getDirectory())) {
    const inside = entry.kind === 'directory' ? await stored(entry).catch(() => []) : undefined
    paths.push(...(inside ? ['', ...inside].map((path) => `${name}/${path}`) : [name]))
  }
  return paths
}

function toBase64(samples) {
  return new Promise((resolve) => {
    const reader = new FileReader()
    reader.onload = () => resolve(reader.result.split(',')[1])
    reader.readAsDataURL(new Blob([samples]))
  })
}

Object.assign(window, {
  MediaLibrary,
  library: new MediaLibrary(),
  picked: () => document.querySelector('input').files[0],
  storedFiles: async () => (await stored()).filter((path) => !path.endsWith('/')),
  stored,
  samplesOf,
  steadyWav,
  toBase64,
  peak,
  rms,
})
