// Test signals, and WAV reading and writing that share no code with the product.

export const RATE = 48000

// Plain loops here: `from` and `reduce` take seconds over a song.
export function signal(frames, at) {
  const samples = new Float32Array(frames)
  for (let frame = 0; frame < samples.length; frame++) samples[frame] = at(frame)
  return samples
}

export const sine = (frames, hertz, amplitude = 0.5, rate = RATE) =>
  signal(frames, (frame) => amplitude * Math.sin((2 * Math.PI * hertz * frame) / rate))

export const steady = (frames, value) => new Float32Array(frames).fill(value)

/** Seeded, never zero, and on the 24-bit grid. */
export function noise(frames, seed, amplitude = 0.5) {
  let state = seed * 2654435761
  return signal(frames, () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0
    return (Math.floor((state / 2 ** 31) * amplitude * 2 ** 23) || 1) / 2 ** 23
  })
}

/** NaN if a sample or an expectation is missing, which fails any comparison. */
export function largestError(samples, expected) {
  const { abs, max } = Math
  let most = samples.length ? 0 : NaN
  for (let frame = 0; frame < samples.length; frame++) most = max(most, abs(samples[frame] - expected(frame)))
  return most
}

export const peakOf = (samples) => largestError(samples, () => 0)

export const largestStep = (samples) => largestError(samples, (frame) => samples[Math.max(0, frame - 1)])

export const gainOf = (db) => 10 ** (db / 20)

export function wavBytes(planes, { rate = RATE, bits = 32 } = {}) {
  const size = bits / 8
  const dataBytes = planes[0].length * planes.length * size
  const bytes = new Uint8Array(44 + dataBytes)
  const view = new DataView(bytes.buffer)
  bytes.set(new TextEncoder().encode('RIFF....WAVEfmt '))
  bytes.set(new TextEncoder().encode('data'), 36)
  for (const [at, value] of [
    [4, 36 + dataBytes],
    [16, 16],
    [24, rate],
    [28, rate * planes.length * size],
    [40, dataBytes],
  ]) {
    view.setUint32(at, value, true)
  }
  for (const [at, value] of [
    [20, bits === 32 ? 3 : 1],
    [22, planes.length],
    [32, planes.length * size],
    [34, bits],
  ]) {
    view.setUint16(at, value, true)
  }
  let at = 44
  for (let frame = 0; frame < planes[0].length; frame++) {
    for (const plane of planes) {
      if (bits === 32) view.setFloat32(at, plane[frame], true)
      else if (bits === 16) view.setInt16(at, Math.round(plane[frame] * 2 ** 15), true)
      else
        for (let byte = 0; byte < size; byte++)
          bytes[at + byte] = Math.round(plane[frame] * 2 ** (bits - 1)) >> (8 * byte)
      at += size
    }
  }
  return bytes
}

export const wavFile = (name, planes, options) => new File([wavBytes(planes, options)], name)

export function readWav(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const chunks = {}
  for (let at = 12; at + 8 <= bytes.length; ) {
    const size = view.getUint32(at + 4, true)
    chunks[String.fromCharCode(...bytes.subarray(at, at + 4))] = { start: at + 8, size }
    at += 8 + size + (size % 2)
  }
  const format = chunks['fmt '].start
  const channels = view.getUint16(format + 2, true)
  const bits = view.getUint16(format + 14, true)
  const { start, size } = chunks.data
  const sampleAt = (at) => {
    if (bits === 32) return view.getFloat32(at, true)
    return bits === 16 ? view.getInt16(at, true) / 2 ** 15 : (view.getInt32(at - 1, true) >> 8) / 2 ** 23
  }
  const planes = Array.from({ length: channels }, (_, channel) =>
    signal(size / channels / (bits / 8), (frame) =>
      sampleAt(start + ((frame * channels + channel) * bits) / 8),
    ),
  )
  return { rate: view.getUint32(format + 4, true), bits, planes, data: bytes.subarray(start, start + size) }
}

export const readWavBlob = async (blob) => readWav(new Uint8Array(await blob.arrayBuffer()))

/** A mix file with one channel for each name, playing NAME.wav. */
export const mixOf = (names, rest = {}) => ({
  format: 'gangway-mix',
  version: 1,
  channels: names.map((id) => ({ id, clips: [{ src: `${id}.wav` }] })),
  ...rest,
})
