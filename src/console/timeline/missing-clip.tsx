import type { JSX } from 'preact'
import type { Clip } from '../../mix/mix.ts'
import { fileNameOf } from '../../mix/naming.ts'
import { useConsole } from '../console-state.ts'
import { relink } from '../file-actions.ts'
import { useTimeline } from './timeline-pointers.ts'

/** A clip whose file is missing. If it is untrimmed its length is unknown, so it extends to the edge of the view. */
export function MissingClip({ clip, src }: { clip: Clip; src: string }): JSX.Element | undefined {
  const state = useConsole()
  const { view } = useTimeline().timeline
  const { at = 0, length } = clip
  const left = Math.max(0, view.xOf(at))
  const right = Math.min(view.widthPx.value, length === undefined ? Infinity : view.xOf(at + length))
  if (right <= left) return undefined
  return (
    <button
      type="button"
      class="missing truncated"
      style={{ left: `${left}px`, width: `${right - left}px` }}
      title={`${src} is missing`}
      onClick={() => relink(state, src)}
    >
      {fileNameOf(src)} is missing. <strong>Relink…</strong>
    </button>
  )
}
