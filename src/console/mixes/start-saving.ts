import { SavedMixes } from '../../mixer/saving/saved-mixes.ts'
import type { ConsoleState } from '../console-state.ts'

export { RecentMixes } from './recent-mixes.tsx'
export { SaveIndicator } from './save-indicator.tsx'

export function startSaving(state: ConsoleState, place: string): SavedMixes {
  state.session.throwIfDisposed()
  const mixes = new SavedMixes(state.session, state.importer, place)
  state.recorder.startJournal = (tracks, sampleRate) => mixes.autosave.startTake(tracks, sampleRate)
  state.mixes.value = mixes
  return mixes
}
