import { MinimalAudioContext, AudioWorkletNode as WrappedNode } from 'standardized-audio-context'
import { expect, onTestFinished, test } from 'vitest'

// src/audio/audio-output.ts reads these private fields. Run this before moving the library's pinned version.

function wrappedContext() {
  const context = new MinimalAudioContext()
  onTestFinished(() => context.close())
  return context
}

test('standardized-audio-context still keeps its native context in _nativeAudioContext', () => {
  expect(wrappedContext()._nativeAudioContext).toBeInstanceOf(AudioContext)
})

test('standardized-audio-context still keeps its native node in _nativeAudioWorkletNode', async () => {
  const context = wrappedContext()
  const source = "registerProcessor('idle', class extends AudioWorkletProcessor { process() {} })"
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))
  await context._nativeAudioContext.audioWorklet.addModule(url)
  expect(new WrappedNode(context, 'idle')._nativeAudioWorkletNode).toBeInstanceOf(AudioWorkletNode)
})
