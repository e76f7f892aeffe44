import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DraftEdit } from '../../../src/mix/file/draft-edit.ts'
import { draftOf } from '../../../src/mix/file/mix-draft.ts'
import { readMix, writeMix } from '../../../src/mix/file/mix-file.ts'
import { LocalClient } from '../../../src/mixer/local-client.ts'
import { openLive } from '../../support/live-session.ts'
import { AUDIO, EDITS, FIRST_MIX, someWrite, steps } from '../../support/random-edits.ts'
import { largestError, peakOf } from '../../support/signals.ts'

const OTHERS = ['write', 'write', 'write', 'drag', 'drag', 'undo', 'undo', 'redo']
const numRuns = Number(process.env.RUNS ?? 60)

/** A session, and a function that takes one step in it. Two pointers are down all the while. */
function open() {
  const live = openLive(FIRST_MIX, AUDIO)
  const { session } = live
  const pointers = [0, 1].map(() => new LocalClient(session, 'console').beginGesture('press'))
  function take([kind, dice]) {
    const mix = session.mix.peek()
    try {
      if (kind === 'undo' || kind === 'redo') session.step(kind)
      else if (kind === 'write') live.set(someWrite(mix, dice))
      else if (kind === 'drag') pointers[dice.one % 2].write(someWrite(mix, dice))
      else {
        const draft = draftOf(mix)
        EDITS[kind](draft, dice, mix)
        const edit = new DraftEdit(mix, draft)
        session.edit((now) => edit.applyTo(now), 'api')
      }
    } catch (error) {
      if (kind === 'undo' || kind === 'redo' || !/loop|must be one of/.test(error.message)) throw error
      expect(session.mix.peek()).toBe(mix)
    }
  }
  return { ...live, take, file: () => writeMix(session.mix.peek()) }
}

async function playFromTop({ host, set }) {
  const start = host.left.length
  set({ 'transport/position': 0, 'transport/playing': true })
  await host.run(80)
  return [host.left.slice(start), host.right.slice(start)]
}

test('after any edits, writes and undos, the engine plays the same samples as a fresh load of the mix', async () => {
  let audible = 0
  await fc.assert(
    fc.asyncProperty(steps(OTHERS), fc.boolean(), async (list, playing) => {
      const edited = open()
      edited.set({ 'transport/playing': playing })
      for (const step of list) {
        edited.take(step)
        await edited.host.run(step[1].other % 4)
      }
      edited.set({ 'transport/playing': false })
      // Long enough for a reverb's tail, or a gate's release, to end.
      for (let block = 0; block < 10_000; block++) edited.host.engine.render()
      const fresh = openLive(edited.file(), AUDIO)
      const [heard, expected] = [await playFromTop(edited), await playFromTop(fresh)]
      const errors = [0, 1].map((side) => largestError(heard[side], (frame) => expected[side][frame]))
      expect(errors, JSON.stringify(edited.file())).toEqual([0, 0])
      expect(edited.host.report().dropouts).toBe(0)
      audible += Number(peakOf(expected[0]) > 0.001)
    }),
    { seed: 13, numRuns },
  )
  expect(audible).toBeGreaterThan(numRuns / 2)
}, 600_000)

test('undoing everything gives back the first mix, redoing gives back the last, and each mix between can be loaded', () => {
  fc.assert(
    fc.property(steps(OTHERS), (list) => {
      const { session, take, file } = open()
      const first = file()
      for (const step of list) take(step)
      const last = file()
      let undone = 0
      for (; session.history.next.undo.value; undone++) {
        session.step('undo')
        expect(writeMix(readMix(file()))).toEqual(file())
      }
      expect(file()).toEqual(first)
      while (undone--) session.step('redo')
      expect(file()).toEqual(last)
    }),
    { seed: 14, numRuns },
  )
}, 600_000)
