import { expect, onTestFinished, test, vi } from 'vitest'
import { Download } from '../../../src/media/download/download.ts'
import { GrowingFile } from '../../../src/media/download/growing-file.ts'
import { OriginFetcher } from '../../../src/media/download/origin-fetcher.ts'
import { TempFolder } from '../../../src/media/store/temp-folder.ts'
import { holdingServer } from '../../e2e/holding-server.ts'

/** 4 MB. No two words are the same, so bytes that are out of place show. */
const FILE = Buffer.from(new Uint32Array(2 ** 20).map((_, index) => index).buffer)

test('a file that has the host to itself comes in a few requests', async () => {
  const { url } = await holdingServer({ a: FILE }, { ranges: true, share: 1 })
  const fetches = vi.spyOn(globalThis, 'fetch')
  onTestFinished(() => fetches.mockRestore())
  const buffer = new GrowingFile(new TempFolder())
  const { blob } = new Download(new URL('a', url), buffer, new OriginFetcher(), new AbortController().signal)
  expect(FILE.equals(new Uint8Array(await (await blob).arrayBuffer()))).toBe(true)
  expect(fetches.mock.calls.length).toBeLessThanOrEqual(3)
})
