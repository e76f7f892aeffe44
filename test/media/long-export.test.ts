import { expect, test } from 'vitest'
import { ENCODERS } from '../../src/media/encode/encoders.ts'
import { checkSettings } from '../../src/media/export/export-settings.ts'
import { writeExport } from '../../src/media/export/write-export.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { memorySources } from '../support/engine-host.ts'
import { mixOf, RATE, steady } from '../support/signals.ts'

test('an export of more than 4 GB begins as an RF64 of its whole length, and comes in small pieces', async () => {
  const mix = readMix(mixOf([], { channels: [{ id: 'a', clips: [{ src: 'a.wav', at: 4 * 3600 }] }] }))
  const pieces = []
  const write = async (bytes) => {
    if (pieces.push(Buffer.from(bytes)) === 10) throw new Error('Enough')
  }
  const job = { mix, sampleRate: RATE, settings: checkSettings({ bits: '32f' }) }
  await expect(writeExport(job, memorySources({ a: [steady(100, 0.5)] }), write, ENCODERS)).rejects.toThrow(
    'Enough',
  )
  const [head] = pieces
  const frames = 4 * 3600 * RATE + 100
  // EBU Tech 3306: ds64 comes first, with the sizes of the file and of the data, and then the frames.
  expect([head.toString('latin1', 0, 4), head.toString('latin1', 12, 16)]).toEqual(['RF64', 'ds64'])
  expect([28, 36].map((at) => Number(head.readBigUInt64LE(at)))).toEqual([8 * frames, frames])
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(2 ** 22)
})
