import { addBus } from '../../src/mix/edits/bus-edits.ts'
import { addFile, moveChannels, removeChannels } from '../../src/mix/edits/channel-edits.ts'
import { moveClips, placeClips } from '../../src/mix/edits/clip-edits.ts'
import { createGang } from '../../src/mix/edits/gang-edits.ts'
import { addPoint } from '../../src/mix/edits/lane-edits.ts'
import { DraftEdit } from '../../src/mix/file/draft-edit.ts'
import { alteredDraft } from '../../src/mix/file/mix-draft.ts'
import { readMix } from '../../src/mix/file/mix-file.ts'
import { Session } from '../../src/mixer/session.ts'
import { Engine } from '../../worklets/engine/engine.ts'
import { bigMix } from './big-mix.js'
import { median } from './median.js'
import { RATE } from './work.ts'

const SHAPE = { channels: 2, frames: 60 * RATE }
const SOURCES = { sampleRate: RATE, shapeOf: () => SHAPE }
const SIZES = [8, 512]
const ROUNDS = 9
const PAIRS_A_ROUND = 150

const throughDraft = (change) => (mix) => new DraftEdit(mix, alteredDraft(mix, change)).applyTo(mix)

/** The console's own edits. */
const EDITS = {
  'Add a channel': (mix) => addFile(mix, 'new.wav', SHAPE),
  'Remove a channel': (mix) => removeChannels(mix, ['c4']),
  'Move a channel': (mix) => moveChannels(mix, ['c5'], 'c1'),
  'Move a clip': (mix) => moveClips(mix, placeClips('c2', mix.channels.get('c2').clips, SOURCES), RATE),
  'Gang two channels': (mix) => createGang(mix, ['c6', 'c7'], 'Pair'),
  'Add a bus with a send': (mix) => addBus(mix, { name: 'Echo', effect: 'delay', sources: ['c2'] }),
  'Add an automation point': (mix) => addPoint(mix, 'ch/c0/gain', [5, -3]),
}

/** As `mixer.edit` makes them. The function gets a copy of each list that it reads. */
const API_EDITS = {
  'Move a clip by mixer.edit': throughDraft((mix) => {
    mix.channels[2].clips[0].at = 1
  }),
}

/** A session with its engine on the same thread, so that one clock times the work of both. */
function open(channels) {
  const engine = new Engine({ sampleRate: RATE, outputs: 2, feed: { aheadSeconds: 0.25, request() {} } })
  const send = (command) => engine.command(structuredClone(command))
  const session = new Session({
    shapeOf: SOURCES.shapeOf,
    createHost(_rate, _device, events) {
      send(events.firstCommand(2))
      return { started: Promise.resolve(), send, close() {} }
    },
  })
  session.load(readMix(bigMix(Array.from({ length: channels }, (_, index) => `${index}.wav`))))
  // One short, so that a channel can be added to the largest mix.
  session.edit((mix) => removeChannels(mix, ['c3']), 'console')
  session.write({ 'transport/playing': true }, 'api')
  // Every surface listens to something, and with a listener the store has to work out what to tell it.
  session.subscribe('+/+/mute', () => {})
  return { session, engine }
}

/** Microseconds for an edit, and for its undo. The clock is coarse, but its error averages out. */
function timeRound({ session, engine }, change) {
  const first = session.mix.peek()
  let [editMs, undoMs] = [0, 0]
  for (let pair = 0; pair < PAIRS_A_ROUND; pair++) {
    const start = performance.now()
    session.edit(change, 'console')
    const edited = performance.now()
    if (session.mix.peek() === first) throw new Error('The edit changed nothing.')
    session.step('undo')
    undoMs += performance.now() - edited
    editMs += edited - start
    // The engine frees a removed strip only once it has faded.
    for (let block = 0; block < 6; block++) engine.render()
  }
  if (session.mix.peek().channels.size !== first.channels.size) throw new Error('The undo did not undo.')
  return [editMs, undoMs].map((ms) => (1000 * ms) / PAIRS_A_ROUND)
}

export function benchEdits() {
  const mixers = SIZES.map(open)
  return Object.entries({ ...EDITS, ...API_EDITS }).flatMap(([name, change]) => {
    const rounds = Array.from({ length: ROUNDS }, () => mixers.map((mixer) => timeRound(mixer, change)))
    return [name, '  its undo'].flatMap((label, step) => {
      const [small, large] = SIZES.map((_, size) => median(rounds.map((round) => round[size][step])))
      const figures = `${small.toFixed(0)} and ${large.toFixed(0)} µs`
      return { name: `${label}: ${figures}`, value: large / small, unit: '× at 512', atMost: 2 }
    })
  })
}
