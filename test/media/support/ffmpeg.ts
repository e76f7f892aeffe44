import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

const encoders = spawnSync('ffmpeg', ['-hide_banner', '-encoders'], { encoding: 'utf8' }).stdout ?? ''

export const hasFfmpeg = encoders !== ''
export const hasEncoder = (name) => encoders.includes(` ${name} `)

if (!hasFfmpeg) console.warn('Skipping the tests that need ffmpeg, which is not on PATH.')

export const ffmpeg = (...args) =>
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { maxBuffer: 2 ** 28 })

export function ffprobe(path) {
  return JSON.parse(execFileSync('ffprobe', ['-v', 'error', '-show_streams', '-of', 'json', path])).streams[0]
}

export function deinterleave(bytes, channels) {
  const samples = new Float32Array(new Uint8Array(bytes).buffer)
  return Array.from({ length: channels }, (_, channel) =>
    new Float32Array(samples.length / channels).map((_, frame) => samples[frame * channels + channel]),
  )
}

export const decodeWithFfmpeg = (path, channels) =>
  deinterleave(ffmpeg('-i', path, '-f', 'f32le', '-'), channels)

/** Makes a folder for this test file, and gives the path of a name in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'gangway-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return (name = '') => join(folder, name)
}
