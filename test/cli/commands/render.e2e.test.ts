import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../e2e/page.ts'
import { runCli } from '../../support/app.js'
import { mixOf, readWav, steady } from '../../support/signals.ts'

test('render does not need the file of a pad, as pads are never exported', () => {
  const pads = [{ id: 'horn', src: 'gone.wav', channel: 'a' }]
  const { folder } = scratch({
    'a.wav': [steady(99, 0.5), steady(99, 0)],
    'mix.json': mixOf(['a'], { pads }),
  })
  const { status, stderr } = runCli(['render', 'mix.json', '-o', 'out.wav'], { cwd: folder })
  expect([status, stderr.includes('gone.wav')]).toEqual([0, false])
  expect(readWav(readFileSync(join(folder, 'out.wav'))).planes[0][7]).toBe(0.5)
})
