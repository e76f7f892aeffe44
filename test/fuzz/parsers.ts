// What the fuzzer runs: each parser as the product calls it, with the first steps that trust its result.
import assert from 'node:assert/strict'
import { PassThrough } from 'node:stream'
import { guardStream } from '../../src/cli/broker/guarded-stream.ts'
import { Permissions } from '../../src/cli/broker/permissions.ts'
import { decodeWithFfmpeg } from '../../src/cli/files/ffmpeg-decoder.ts'
import { readInvitation } from '../../src/control/invitation.ts'
import { entriesOf, readMapping } from '../../src/control/midi/mappings.ts'
import { BackgroundTimers } from '../../src/control/mqtt/background-timers.ts'
import { COMMAND_FILTERS, CommandHandler } from '../../src/control/mqtt/command-handler.ts'
import { decodePanelMessage } from '../../src/control/mqtt/panel-messages.ts'
import { StatePublisher } from '../../src/control/mqtt/state-publisher.ts'
import { readDocument } from '../../src/media/import/file-role.ts'
import { inputFileOf } from '../../src/media/import/input-file.ts'
import { scanInputs } from '../../src/media/import/scan-inputs.ts'
import { inspectBytes } from '../../src/media/inspect/inspect.ts'
import { convert } from '../../src/media/stream/convert.ts'
import { withStream } from '../../src/media/stream/with-stream.ts'
import { sceneChanges } from '../../src/mix/edits/scene-edits.ts'
import { keyWarnings } from '../../src/mix/file/misspelt-keys.ts'
import { parseMixBytes, readMix, writeMix } from '../../src/mix/file/mix-file.ts'
import { sourcesOf } from '../../src/mix/mix.ts'
import { matcher } from '../../src/mix/parameters/pattern.ts'
import { matchSources } from '../../src/mix/paths.ts'
import { planMix } from '../../src/mix/plan/planner.ts'
import { LocalClient } from '../../src/mixer/local-client.ts'
import { Session } from '../../src/mixer/session.ts'
import { readMessage } from '../../src/remote/messages.ts'
import { RemoteMix } from '../../src/remote/remote-mix.ts'
import { decodeText, readPanel } from '../../src/widgets/panel/read-panel.ts'
import { serve } from './child.ts'
import { DESCRIPTION, MIX } from './documents.ts'

const RATE = 48000
/** The silence that may stand for a file's lost audio. */
const MAX_GAP_SECONDS = 600
/** FLAC's best case: a frame of 65,535 equal samples in 12 bytes. */
const MAX_FRAMES_PER_BYTE = 5500
const shapeOf = () => ({ channels: 1, frames: RATE, sampleRate: RATE })

function sourceOf(input, sample) {
  async function read(start, end) {
    sample()
    assert(Number.isInteger(start) && start >= 0 && end >= start, `A read from ${start} to ${end}`)
    // A file on disk reserves the buffer before it reads.
    assert(end - start < input.length + 2 ** 24, `A read of ${end - start} bytes`)
    return new Uint8Array(input.subarray(start, end))
  }
  return { size: input.length, read }
}

async function audio(input, sample) {
  const bytes = sourceOf(input, sample)
  await withStream(bytes, await inspectBytes(bytes), decodeWithFfmpeg, async (stream) => {
    const maxFrames = MAX_GAP_SECONDS * stream.sampleRate + MAX_FRAMES_PER_BYTE * input.length
    async function* blocks() {
      let frames = 0
      for await (const block of stream.blocks) {
        sample()
        const { planes } = block
        assert.equal(planes.length, stream.channels)
        assert(planes.every(({ length }) => length === planes[0].length))
        // Only the first second is resampled and checked, as minutes of silence may follow.
        if (frames < stream.sampleRate) {
          assert(
            planes.every((plane) => plane.every(Number.isFinite)),
            'A sample is not finite',
          )
          yield block
        }
        frames += planes[0].length
        assert(frames <= maxFrames, `${frames} frames from ${input.length} bytes`)
      }
    }
    await convert({ ...stream, blocks: blocks() }, { sampleRate: RATE, append: sample, writeSamples: 4096 })
    assert.doesNotMatch(String(stream.notes.warnings ?? ''), /NaN|Infinity|undefined/)
  })
}

async function mix(input) {
  const read = await parseMixBytes(input)
  keyWarnings(read)
  for (const entry of entriesOf(read.rest.midi)) readMapping(entry)
  for (const scene of read.scenes.values()) sceneChanges(read, scene)
  assert(Number.isInteger(planMix(read, RATE, shapeOf).frames))
  // Autosave must be able to open whatever was loaded.
  const saved = writeMix(read)
  assert.doesNotThrow(() => assert.deepEqual(writeMix(readMix(saved)), saved))
  return read
}

async function zip(input, sample) {
  const store = {
    bytesOf: (file) => sourceOf(file, sample),
    slice: (file, start, end) => file.subarray(start, end),
    writeTemp: async (stream) => Buffer.from(await new Response(stream).arrayBuffer()),
  }
  const given = inputFileOf(store, input, 'given.zip')
  const { files, failed } = await scanInputs(store, [given], new AbortController().signal)
  for (const file of files) {
    assert.equal((await file.open()).length, file.size)
    if (file.role === 'mix')
      matchSources(sourcesOf(await mix(await readDocument(store, file))), files, given.path)
  }
  if (failed.length) throw new Error(failed[0].reason)
}

function panel(input) {
  for (const { parameters } of readPanel(decodeText(input)).widgets) {
    for (const { quantity, initial } of parameters) {
      const { scale, format, resetValue } = quantity
      const values = [Number(initial), resetValue, ...[0, 0.5, 1].map((at) => scale.fromPosition(at))]
      for (const value of values) assert.doesNotMatch(`${scale.toPosition(value)} ${format(value)}`, /NaN/)
    }
  }
}

/** An MQTT message is given as its topic below the prefix, a space, and its payload. */
function messageOf(input) {
  const space = input.indexOf(' ')
  const topic = input.toString('utf8', 0, space)
  const [kind, ...levels] = topic.split('/')
  return { topic, kind, subtopic: levels.join('/'), payload: input.subarray(space + 1) }
}

/** Throws the error that the mixer replies with. */
function command(input) {
  const message = messageOf(input)
  if (!COMMAND_FILTERS.some((filter) => matcher(filter)(message.topic)))
    throw new Error('The message is on a topic that the mixer does not subscribe to.')
  // Nothing is played, so the engine's commands and the replies are only collected.
  const replies = []
  const connection = {
    publish: (kind, body) => kind === 'reply' && replies.push(JSON.stringify(body)),
    publishRetained() {},
  }
  const createHost = () => ({ started: Promise.resolve(), send: structuredClone, close() {} })
  const session = new Session({ shapeOf, createHost })
  session.load(readMix(MIX))
  const [client, timers] = [new LocalClient(session, 'mqtt'), new BackgroundTimers()]
  const state = new StatePublisher(client, session.store, connection, timers, 'mixer')
  assert.doesNotThrow(() => new CommandHandler(client, connection, timers, state).receive(message))
  assert.doesNotThrow(() => readMix(writeMix(session.mix.peek())))
  timers.close()
  session.dispose()
  const { error } = JSON.parse(replies[0] ?? '{}')
  if (error) throw new Error(error.replace(/…$/, '.'))
}

function permissions(input) {
  const { topic, payload } = messageOf(input)
  const broker = new Permissions('p')
  broker.filterPublish(
    { scope: 'full' },
    { topic: 'p/mix', payload: JSON.stringify(DESCRIPTION), retain: true },
  )
  for (const scope of ['view', 'gang/g', 'full'])
    broker.filterPublish({ scope }, { topic: `p/${topic}`, payload, retain: true })
}

function remote(input) {
  const { kind, subtopic, payload } = messageOf(input)
  const replica = new RemoteMix()
  replica.setDescription(readMessage('mix', JSON.stringify(DESCRIPTION)))
  const message = ['mix', 'meters', 'state', 'reply'].includes(kind) && readMessage(kind, String(payload))
  if (!message) throw new Error('The message is ignored.')
  if (kind === 'mix') replica.setDescription(message)
  if (kind === 'meters') replica.setMeters(message)
  if (kind === 'state') replica.receive(subtopic, message.val)
  replica.applyReceived(replica.receivedAddresses)
  for (const id of replica.mix.peek().gangs.keys()) assert(!Number.isNaN(replica.get(`gang/${id}/level`)))
}

function panelMessage(input) {
  const message = decodePanelMessage(String(input))
  if (!message) throw new Error('The message is ignored.')
  assert(Number.isFinite(message.value))
}

async function packets(input) {
  const socket = new PassThrough()
  const guarded = guardStream(socket)
  socket.end(input)
  const passed = Buffer.concat(await guarded.toArray().catch(() => []))
  if (!passed.length) throw new Error('The client is disconnected.')
  assert(passed.equals(input))
}

const invitation = (input) => readInvitation(new URL(`http://127.0.0.1/remote.html#${input}`))

serve({ audio, mix, zip, panel, command, permissions, remote, panelMessage, packets, invitation })
