import { expect, test } from 'vitest'
import { createDemo } from '../../../src/console/demo/create-demo.ts'

test('the worker hands back a file for every clip, with progress rising to 1', async () => {
  const fractions = []
  const { mix, files } = await createDemo({ onProgress: (fraction) => fractions.push(fraction) })
  expect(files.map(({ name }) => name)).toEqual(mix.channels.map(({ clips }) => clips[0].src))
  expect(await files[0].slice(8, 12).text()).toBe('WAVE')
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b))
  expect(fractions.at(-1)).toBe(1)
})

test('aborting, before the start or under way, rejects with the reason', async () => {
  const reason = new Error('Cancelled')
  await expect(createDemo({ signal: AbortSignal.abort(reason) })).rejects.toBe(reason)

  const controller = new AbortController()
  const demo = createDemo({ signal: controller.signal })
  controller.abort(reason)
  await expect(demo).rejects.toBe(reason)
})
