import { onTestFinished } from 'vitest'
import { userEvent } from 'vitest/browser'
import { assembleMixer } from '../../src/mixer/mixer.ts'
import { record } from './recorder.js'
import { mixOf, wavFile } from './signals.ts'

export function newMixer(options) {
  const parts = assembleMixer(options)
  onTestFinished(() => parts.mixer.dispose())
  return parts
}

export const filesOf = (audio, options) =>
  Object.entries(audio).map(([name, planes]) => wavFile(`${name}.wav`, planes, options))

/** `audio` maps each channel's id to its planes. */
export async function loadedMixer(audio, rest, options) {
  const parts = newMixer(options)
  await parts.mixer.load(mixOf(Object.keys(audio), rest), { files: filesOf(audio) })
  return parts
}

/** A real click, without which the browser allows no sound. */
export async function allowSound() {
  const button = document.body.appendChild(
    Object.assign(document.createElement('button'), { textContent: 'Sound' }),
  )
  await userEvent.click(button)
  button.remove()
}

/** Starts the engine, leaves it stopped at the top, and records its output. */
export async function listenTo(mixer) {
  await allowSound()
  const starting = mixer.play()
  mixer.pause()
  await starting
  return record(mixer.output)
}

/** Plays from the top. A machine that is too busy makes the disk late, which is counted; then it plays again. */
export async function playThrough({ mixer, session }, recorder, frames) {
  for (let attempt = 0; attempt < 10; attempt++) {
    mixer.rig({ 'transport/playing': false, 'transport/position': 0 })
    const dropouts = session.transport.dropouts.value
    const heard = await recorder.capture(frames, () => mixer.play())
    await recorder.take(2048)
    if (session.transport.dropouts.value === dropouts) return heard
  }
  throw new Error('The disk was late on every attempt.')
}
