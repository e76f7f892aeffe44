import { onTestFinished } from 'vitest'
import { PadSender } from '../../../src/media/feed/pad-sender.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { Session } from '../../../src/mixer/session.ts'
import { TestEngineHost } from '../../support/engine-host.ts'
import { mixOf } from '../../support/signals.ts'

/** One turn of the event loop to read them, and one to post them. */
export const samplesArrive = () => new Promise(setImmediate).then(() => new Promise(setImmediate))

/** A session on the real engine, stepped by hand. Its engine is up from the start. */
export function openLive(file, audio = {}, outputs = 2) {
  const host = new TestEngineHost(mixOf([]), audio, outputs)
  const pads = new PadSender(
    { postMessage: (sample) => setImmediate(() => host.engine.live.pads.load(sample)) },
    (_src, error) => {
      throw error
    },
  )
  const configure = (plan) => {
    host.load(plan)
    pads.configure(plan, host.sources)
  }
  const command = (each) => host.engine.command(each)
  const session = new Session({
    shapeOf: (src) => host.sources.get(src),
    createRig(_rate, _device, events) {
      configure(events.initialState(outputs).plan)
      return { started: Promise.resolve(), configure, command, close() {} }
    },
  })
  onTestFinished(() => session.dispose())
  session.replace(readMix(file))
  session.playback.power()
  return { session, host, set: (values) => session.rig(values, 'test') }
}
