import { expect, test } from 'vitest'
import { renderOffline } from '../support/engine-host.ts'
import { largestError, mixOf, noise, RATE } from '../support/signals.ts'

test('four bells give the samples of the browser’s own BiquadFilterNodes', async () => {
  const input = noise(RATE / 4, 1, 0.25)
  const context = new OfflineAudioContext(1, input.length, RATE)
  const buffer = new AudioBuffer({ length: input.length, sampleRate: RATE })
  buffer.copyToChannel(input, 0)
  const source = new AudioBufferSourceNode(context, { buffer })
  const bells = [
    [80, 9, 0.7],
    [450, -24, 18],
    [3000, 6, 0.1],
    [16000, -5, 2],
  ]
  const values = {}
  let last: AudioNode = source
  for (const [index, [frequency, gain, Q]] of bells.entries()) {
    last = last.connect(new BiquadFilterNode(context, { type: 'peaking', frequency, gain, Q }))
    const band = `ch/a/eq/${index + 1}`
    Object.assign(values, { [`${band}/freq`]: frequency, [`${band}/gain`]: gain, [`${band}/q`]: Q })
  }
  last.connect(context.destination)
  source.start()
  const native = (await context.startRendering()).getChannelData(0)
  const [heard] = await renderOffline(mixOf(['a'], { values }), { a: [input, input] })
  expect(largestError(heard, (frame) => native[frame])).toBeLessThan(1e-4)
})
