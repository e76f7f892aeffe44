import { expect, onTestFinished } from 'vitest'
import { linkMqtt } from '../../../src/control/mqtt/link.ts'
import { PacketFiller } from '../../../src/media/feed/packet-filler.ts'
import { readMix } from '../../../src/mix/file/mix-file.ts'
import { Session } from '../../../src/mixer/session.ts'
import { Packet } from '../../../worklets/engine/playback/packet.ts'
import { RealtimeEngine } from '../../../worklets/engine/realtime-engine.ts'
import { connectPeer, hasMosquitto, PREFIX, startEmbedded, startMosquitto } from '../../support/brokers.ts'
import { memorySources } from '../../support/engine-host.ts'
import { mixOf, RATE, steady } from '../../support/signals.ts'

export const BROKERS = [
  { name: 'the embedded broker', start: startEmbedded, version: 4, present: true },
  { name: 'Mosquitto with MQTT 3.1.1', start: startMosquitto, version: 4, present: hasMosquitto },
  { name: 'Mosquitto with MQTT 5', start: startMosquitto, version: 5, present: hasMosquitto },
]

export const SECONDS = 60
export const DRUMS = mixOf(['kick', 'snare'], {
  name: 'Drums',
  gangs: [{ id: 'drums', members: ['kick', 'snare'] }],
})

/** Kick holds 0.5, and snare is silent. */
const sources = memorySources({ kick: [steady(SECONDS * RATE, 0.5)], snare: [steady(RATE, 0)] })

/** A session on the real engine, which a timer runs at about real time. `sample` is the left output just now. */
export function openSession(file = DRUMS) {
  const outputs = [new Float32Array(128), new Float32Array(128)]
  const createHost = (sampleRate, _device, events) => {
    const engine = new RealtimeEngine(sampleRate, 2)
    const filler = new PacketFiller(sources, events.onReadFailure)
    const feed = {
      postMessage: async (buffer) => feed.onmessage({ data: (await filler.fill(new Packet(buffer))).buffer }),
      close() {},
    }
    const send = (command) => {
      if (command.update) filler.update(command.update)
      engine.command(command)
    }
    engine.connect(feed, { postMessage: events.onReport, close() {} })
    send(events.firstCommand(2))
    const timer = setInterval(() => engine.process(outputs), 2)
    return { started: Promise.resolve(), send, close: () => clearInterval(timer) }
  }
  const session = new Session({ shapeOf: (src) => sources.get(src), createHost })
  session.load(readMix(file))
  onTestFinished(() => session.dispose())
  return { session, sample: () => outputs[0][127] }
}

export function startMixer(settings, file?) {
  const { session, sample } = openSession(file)
  const link = linkMqtt(session, { prefix: PREFIX, ...settings })
  onTestFinished(() => link.close())
  const states = []
  link.status.subscribe(({ state }) => states.push(state))
  const reaches = (state) => expect.poll(() => link.status.value.state).toBe(state)
  return { session, sample, link, states, reaches }
}

/** A broker, a mixer that is online, and a peer that has heard its state. */
export async function setUp({ start, version } = BROKERS[0], file?) {
  const broker = await start()
  const peer = await connectPeer(broker.url, { protocolVersion: version })
  const mixer = startMixer({ url: broker.url, protocolVersion: version }, file)
  await expect.poll(() => peer.last('status')).toBe('online')
  await expect.poll(() => peer.last('state/transport/loop')).toBeDefined()
  let lastId = 0
  /** Sends a command with an id, and returns the rest of its reply. */
  const ask = async (topic, body) => {
    const id = ++lastId
    const find = () => peer.all('reply').find((reply) => reply.id === id)
    await peer.send(topic, { id, ...body })
    await expect.poll(find, { interval: 5 }).toBeDefined()
    return { ...find(), id: undefined }
  }
  const shows = (address, state) =>
    expect.poll(() => peer.last(`state/${address}`), { interval: 5 }).toMatchObject(state)
  return { broker, peer, ask, shows, ...mixer }
}
