import { expect, onTestFinished, test, vi } from 'vitest'
import { Download } from '../../../src/media/arriving/download.ts'
import { Host } from '../../../src/media/arriving/host.ts'
import { Spool } from '../../../src/media/arriving/spool.ts'
import { TempFolder } from '../../../src/media/store/temp-folder.ts'
import { holdingServer } from '../../e2e/holding-server.ts'

/** 4 MB. No two words are the same, so bytes that are out of place show. */
const FILE = Buffer.from(new Uint32Array(2 ** 20).map((_, index) => index).buffer)

test('a file that has the host to itself comes in a few requests', async () => {
  const { url } = await holdingServer({ a: FILE }, { ranges: true, share: 1 })
  const fetches = vi.spyOn(globalThis, 'fetch')
  onTestFinished(() => fetches.mockRestore())
  const spool = new Spool(new TempFolder())
  const { whole } = new Download(new URL('a', url), spool, new Host(), new AbortController().signal)
  expect(FILE.equals(new Uint8Array(await (await whole).arrayBuffer()))).toBe(true)
  expect(fetches.mock.calls.length).toBeLessThanOrEqual(3)
})
