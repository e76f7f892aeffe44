import { useSignalEffect } from '@preact/signals'
import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { colorOf } from '../../mix/palette.ts'
import { useConsole } from '../console-state.ts'
import { seek } from '../transport-actions.ts'
import { Lane } from './lane.tsx'
import { Ruler } from './ruler.tsx'

function Playhead(): JSX.Element {
  const { seconds, lengthSeconds } = useConsole().session.playback
  const line = useRef<HTMLDivElement>(null)
  useSignalEffect(() => {
    line.current!.style.transform = `translateX(${(100 * seconds.value) / lengthSeconds.value || 0}%)`
  })
  return (
    <div class="playhead-track">
      <div ref={line} class="playhead" />
    </div>
  )
}

export function Timeline(): JSX.Element {
  const state = useConsole()
  const plan = state.session.plan.value!
  const channels = state.channels.value
  const ruler = useRef<HTMLDivElement>(null)
  const press = useRef<{ pointerId: number; atOnce: boolean } | undefined>(undefined)

  function seekTo({ clientX }: PointerEvent): void {
    const { left, width } = ruler.current!.getBoundingClientRect()
    seek(state, ((clientX - left) / width) * state.session.playback.lengthSeconds.peek())
  }

  const scrub = {
    onPointerDown(event: PointerEvent): void {
      const area = (event.target as Element).closest('[data-seeks]')
      if (!area || event.button !== 0) return
      area.setPointerCapture(event.pointerId)
      // A finger on the lanes may mean to scroll them, so it seeks only as it lifts.
      press.current = {
        pointerId: event.pointerId,
        atOnce: event.pointerType !== 'touch' || area === ruler.current,
      }
      if (press.current.atOnce) seekTo(event)
    },
    onPointerMove(event: PointerEvent): void {
      if (press.current?.pointerId === event.pointerId && press.current.atOnce) seekTo(event)
    },
    onPointerUp(event: PointerEvent): void {
      if (press.current?.pointerId === event.pointerId && !press.current.atOnce) seekTo(event)
    },
    onLostPointerCapture(): void {
      press.current = undefined
    },
  }

  return (
    <section class="pane timeline" aria-label="Timeline">
      <div class="lanes" {...scrub}>
        <Ruler element={ruler} />
        {plan.channels.map(({ id, clips }) => (
          <Lane
            key={id}
            channel={channels.get(id)!}
            clips={clips}
            color={colorOf(channels.get(id)!)}
            lengthFrames={plan.frames}
          />
        ))}
        <Playhead />
      </div>
    </section>
  )
}
