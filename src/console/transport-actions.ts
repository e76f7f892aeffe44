import { RECORDING } from '../mix/edits/input-edits.ts'
import type { DeskState } from './desk-state.ts'

export function togglePlay(state: DeskState): void {
  const playing = state.client.transport.playing.peek()
  if (!playing || !state.resumeSound()) state.write({ 'transport/playing': !playing })
}

export function stop(state: DeskState): void {
  state.write({ 'transport/playing': false, 'transport/position': 0 })
}

export function toggleLoop(state: DeskState): void {
  state.write({ 'transport/loop': !state.client.transport.loop.peek() })
}

export function toggleRecording(state: DeskState): void {
  state.write({ [RECORDING]: !state.read(RECORDING) })
}

export function seek(state: DeskState, seconds: number): void {
  state.write({ 'transport/position': seconds })
}
