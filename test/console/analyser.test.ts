import { expect, test } from 'vitest'
import { Analyser } from '../../src/console/channel/analyser.ts'
import { RATE, sine } from '../support/signals.ts'

test.each([400, 1000, 15_000])(
  'a sine at %i Hz reads its level in its band, and nothing an octave below',
  (hz) => {
    const [own, below] = new Analyser(8192).levelsDb(sine(8192, hz, 0.5), RATE, [hz, hz / 2])
    expect(own).toBeCloseTo(20 * Math.log10(0.5), 1)
    expect(below).toBeLessThan(-90)
  },
)
