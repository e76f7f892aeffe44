import { expect, test } from 'vitest'
import { paintWaveform } from '../../../src/console/timeline/paint-waveform.ts'

test('the sides of a pair are drawn above and below, each from its own bins and to its own end', () => {
  const canvas = Object.assign(document.createElement('canvas'), { width: 100, height: 100 })
  const placed = { clip: {}, fromFrame: 0, frames: 10_000, fadeInFrames: 0, fadeOutFrames: 0 }
  paintWaveform(canvas, placed, { fromFrame: 0, toFrame: 10_000, framesPerColumn: 100 }, [
    { startFrame: 0, framesPerBin: 50, bins: new Float32Array(200).fill(0.4) },
    { startFrame: 0, framesPerBin: 20, bins: new Float32Array(250).fill(0.8) },
  ])
  const inked = (x) => [20, 40, 80].map((y) => canvas.getContext('2d').getImageData(x, y, 1, 1).data[3] > 0)
  expect(inked(45)).toEqual([false, true, true])
  expect(inked(55)).toEqual([false, true, false])
})
