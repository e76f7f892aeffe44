import { type ReadonlySignal, useSignal, useSignalEffect } from '@preact/signals'
import { useFrameLoop } from '../widgets/meter/frame-loop.tsx'
import { useDesk } from './desk-state.ts'

/**
 * The transport's position, for display. In playback it updates in the meters' animation frame, so that it causes
 * no extra frames.
 */
export function useDisplayedSeconds(): ReadonlySignal<number> {
  const { seconds, playing } = useDesk().client.transport
  const loop = useFrameLoop()
  const shown = useSignal(seconds.peek())
  useSignalEffect(() => {
    const follow = (): void => {
      shown.value = seconds.value
    }
    if (playing.value) loop.add(follow)
    else follow()
    return (): void => loop.delete(follow)
  })
  return shown
}
