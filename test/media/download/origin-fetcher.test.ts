import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, onTestFinished, test, vi } from 'vitest'
import { OriginFetcher } from '../../../src/media/download/origin-fetcher.ts'

const STALLED = 'The server sent nothing for 20 seconds.'

/** A server that leaves each response to the test, and a clock for the host that only the test moves. */
async function setUp() {
  const responses = new Map()
  const server = createServer((request, response) => responses.set(request.url.slice(1), response))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => {
    vi.useRealTimers()
    server.close().closeAllConnections()
  })
  const fetcher = new OriginFetcher()
  const ask = async (name) => {
    const url = new URL(`http://127.0.0.1:${server.address().port}/${name}`)
    const answer = fetcher.request(url, { signal: new AbortController().signal })
    answer.catch(() => {})
    while (!responses.has(name)) await once(server, 'request')
    return { answer, response: responses.get(name) }
  }
  return { ask, wait: (seconds) => vi.advanceTimersByTimeAsync(1000 * seconds) }
}

test('a request that is never answered fails after 20 seconds, and gives up its connection', async () => {
  const { ask, wait } = await setUp()
  const { answer, response } = await ask('a')
  const closed = once(response, 'close')
  await wait(20)
  await expect(answer).rejects.toThrow(STALLED)
  await closed
})

test('a slow download goes on for as long as something comes, and fails when nothing does', async () => {
  const { ask, wait } = await setUp()
  const { answer, response } = await ask('a')
  response.flushHeaders()
  const reader = (await answer).body.getReader()
  for (const byte of [1, 2, 3]) {
    const read = reader.read()
    await wait(19)
    response.write(Uint8Array.of(byte))
    expect([...(await read).value]).toEqual([byte])
  }
  const failure = expect(reader.read()).rejects.toThrow(STALLED)
  await wait(20)
  await failure
})

test('the time that a seventh request queues behind six that are being answered is not counted', async () => {
  const { ask, wait } = await setUp()
  const six = []
  for (const name of 'abcdef') {
    const { answer, response } = await ask(name)
    response.flushHeaders()
    six.push(await answer)
  }
  const [seventh, eighth] = [await ask('g'), await ask('h')]
  await wait(100)
  await six[0].body.cancel()
  await wait(19)
  eighth.response.end('late')
  expect(await (await eighth.answer).text()).toBe('late')
  await wait(1)
  await expect(seventh.answer).rejects.toThrow(STALLED)
})
