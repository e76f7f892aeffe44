import type { JSX } from 'preact'
import { type Channel, filesOf, nameOf } from '../../mix/mix.ts'
import { type ConsoleState, useConsole } from '../console-state.ts'
import { relink } from '../file-actions.ts'

/** It replaces the strip's EQ thumbnail, so that the faders do not shift. */
function RelinkButton({ src, name }: { src: string; name: string }): JSX.Element {
  const state = useConsole()
  return (
    <button
      type="button"
      class="relink"
      aria-label={`File missing. Relink ${name}`}
      title={`${src} is missing`}
      onClick={() => relink(state, src)}
    >
      <span>File missing</span> <strong>Relink…</strong>
    </button>
  )
}

export function relinkAlert({ session }: ConsoleState, channel: Channel): JSX.Element | undefined {
  const src = channel.clips.flatMap(filesOf).find((each) => !session.pool.has(each))
  return src === undefined ? undefined : <RelinkButton src={src} name={nameOf(channel)} />
}
