import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { respond } from '../../../src/cli/server/respond.ts'
import { scratch } from '../../e2e/page.ts'

/** Serves the ten digits, as a stored zip entry would lie: in the middle of a file. */
async function serveDigits() {
  const [path] = scratch({ 'a.zip': 'head0123456789tail' }).paths
  const site = { local: new Map([['/a.wav', { path, start: 4, size: 10 }]]), lan: new Map() }
  const server = createServer((request, response) => respond(site, 'local', request, response))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return (headers) => fetch(`http://127.0.0.1:${server.address().port}/a.wav`, { headers })
}

// RFC 9110, section 14.
test.each([
  ['bytes=2-4', 206, 'bytes 2-4/10', '234'],
  ['bytes=7-', 206, 'bytes 7-9/10', '789'],
  ['bytes=8-99', 206, 'bytes 8-9/10', '89'],
  ['bytes=-3', 206, 'bytes 7-9/10', '789'],
  ['bytes=-99', 206, 'bytes 0-9/10', '0123456789'],
  ['bytes=10-', 416, 'bytes */10', expect.stringContaining('outside')],
  ['bytes=5-2', 200, null, '0123456789'],
  ['bytes=0-1,4-5', 200, null, '0123456789'],
])('the range %s is answered with %i', async (range, ...expected) => {
  const response = await (await serveDigits())({ range })
  expect([response.status, response.headers.get('content-range'), await response.text()]).toEqual(expected)
})

test('a range of another version of the file gets the whole of this one', async () => {
  const ask = await serveDigits()
  const textIf = async (date) => (await ask({ range: 'bytes=2-4', 'if-range': date })).text()
  expect(await textIf((await ask({})).headers.get('last-modified'))).toBe('234')
  for (const date of [new Date(0), new Date(Date.now() + 86_400_000)])
    expect(await textIf(date.toUTCString())).toBe('0123456789')
})
