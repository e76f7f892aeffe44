import { onTestFinished } from 'vitest'
import { PadSender } from '../../src/media/feed/pad-sender.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { Session } from '../../src/mixer/session.ts'
import { TestEngineHost } from './engine-host.ts'

/** One turn of the event loop to read them, and one to post them. */
export const samplesArrive = () => new Promise(setImmediate).then(() => new Promise(setImmediate))

/**
 * A session on the real engine, stepped by hand. Its engine is up from the start, and `sent` holds all that it has been
 * told. `report` passes the engine's state back to the session.
 */
export function openLive(file, audio = {}, outputs = 2) {
  const host = new TestEngineHost(undefined, audio, outputs)
  const port = { postMessage: (sample) => setImmediate(() => host.engine.live.pads.load(sample)) }
  const pads = new PadSender(port, host.sources, (_src, error) => {
    throw error
  })
  const sent = []
  // A copy, as the engine would get in a worklet.
  const send = (given) => {
    const command = structuredClone(given)
    sent.push(command)
    host.send(command)
    if (command.update) pads.update(command.update)
  }
  let report: () => void
  const session = new Session({
    shapeOf: (src) => host.sources.get(src),
    createHost(_rate, _device, events) {
      report = () => events.onReport(host.engine.report())
      send(events.firstCommand(outputs))
      return { started: Promise.resolve(), send, close() {} }
    },
  })
  onTestFinished(() => session.dispose())
  session.load(readMix(file))
  session.engine.ensureStarted()
  return { session, host, sent, report, set: (values) => session.write(values, 'api') }
}
