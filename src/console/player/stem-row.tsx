import type { JSX } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { MeterSource } from '../../mix/meter-taps.ts'
import type { OwnerPath } from '../../mix/parameters/builders.ts'
import { addressIn, isOfKind, parseOwner } from '../../mix/parameters/builders.ts'
import type { Scale } from '../../mix/scales/scale.ts'
import type { ImportJob } from '../../mixer/import/import-batch.ts'
import type { Problem } from '../../mixer/problems.ts'
import { useFrameLoop } from '../../widgets/meter/frame-loop.tsx'
import type { OwnerProps } from '../desk/strip-parts.tsx'
import { useParameter, useValues } from '../use-parameter.ts'
import { usePlayer } from './player-state.ts'
import { Slider } from './slider.tsx'

const FALL_DB_PER_MS = 0.03
const FLOOR_DB = -144

/** A peak meter inside the slider's track, on the slider's scale. */
function StemMeter({ owner, scale }: { owner: MeterSource; scale: Scale }): JSX.Element {
  const { meters, transport } = usePlayer().client
  const { playing } = transport
  const loop = useFrameLoop()
  const bar = useRef<HTMLDivElement>(null)
  const running = playing.value
  useEffect(() => {
    if (!running) return undefined
    const { style } = bar.current!
    const tap = meters.tap(owner)
    const peaks = new Float32Array(2)
    let [shownDb, lastMs] = [FLOOR_DB, 0]
    const paint = (timeMs: number): void => {
      tap.read(peaks)
      shownDb = Math.max(
        FLOOR_DB,
        20 * Math.log10(Math.max(...peaks)),
        shownDb - (timeMs - lastMs) * FALL_DB_PER_MS,
      )
      lastMs = timeMs
      style.transform = `scaleX(${scale.toPosition(Math.min(shownDb, scale.max))})`
    }
    loop.add(paint)
    return () => {
      loop.delete(paint)
      tap.close()
      style.transform = ''
    }
  }, [running, meters, owner, scale, loop])
  return <div ref={bar} class="stem-meter" part="meter" />
}

function Toggle({
  owner,
  name,
  parameter,
}: OwnerProps<OwnerPath<'ch' | 'gang'>> & { parameter: 'mute' | 'solo' }): JSX.Element {
  const state = usePlayer()
  const address = addressIn(owner, parameter)
  const [on] = useValues<boolean>([address])
  return (
    <button
      type="button"
      class={`button stem-${parameter}`}
      part={on ? `${parameter} on` : parameter}
      title={parameter === 'mute' ? 'Mute' : 'Solo'}
      aria-label={`${name} ${parameter}`}
      aria-pressed={on}
      onClick={() => state.write({ [address]: !on })}
    >
      {parameter === 'mute' ? 'M' : 'S'}
    </button>
  )
}

function Pan({ owner, name }: OwnerProps<OwnerPath<'ch'>>): JSX.Element | undefined {
  const [spatial] = useValues<boolean>([addressIn(owner, 'spatial')])
  const pan = useParameter(addressIn(owner, 'pan'), name)
  return spatial ? undefined : <Slider part="pan" {...pan} />
}

export function Progress({ name, jobs }: { name: string; jobs: readonly ImportJob[] }): JSX.Element {
  const done = jobs.reduce((sum, { progress }) => sum + progress.value, 0)
  return <progress part="progress" aria-label={`Loading ${name}`} value={done} max={jobs.length || 1} />
}

function Name({ name }: { name: string }): JSX.Element {
  return (
    <span class="stem-name truncated" part="name" title={name}>
      {name}
    </span>
  )
}

export interface StemProps extends OwnerProps<OwnerPath<'ch' | 'gang' | 'master'>> {
  color?: string
  ganged?: boolean
  silent?: boolean
  jobs?: readonly ImportJob[]
  problems?: readonly Problem[]
}

/** A track, a gang or the master. */
export function Stem({
  owner,
  name,
  color,
  ganged,
  silent,
  jobs = [],
  problems = [],
}: StemProps): JSX.Element {
  const kind = isOfKind('ch', owner) ? 'track' : parseOwner(owner)!.kind
  const level = useParameter(owner === 'master' ? 'master/gain' : addressIn(owner, 'level'), name)
  return (
    <fieldset
      class={`stem stem-${kind}`}
      part={kind}
      aria-label={name}
      style={{ '--color': color }}
      data-ganged={ganged || undefined}
      data-silent={silent || undefined}
    >
      <Name name={name} />
      {owner !== 'master' && <Toggle owner={owner} name={name} parameter="mute" />}
      {owner !== 'master' && <Toggle owner={owner} name={name} parameter="solo" />}
      <Slider part="level" {...level}>
        {!isOfKind('gang', owner) && <StemMeter owner={owner} scale={level.quantity.scale} />}
      </Slider>
      <span class="stem-value" aria-hidden="true">
        {level.quantity.format(level.value)}
      </span>
      {isOfKind('ch', owner) && <Pan owner={owner} name={name} />}
      {jobs.length > 0 && <Progress name={name} jobs={jobs} />}
      {problems.map((problem) => (
        <p key={problem} class="stem-problem" part="message" role="alert" data-warning={problem.warning}>
          {problem.name}: {problem.reason}
        </p>
      ))}
    </fieldset>
  )
}

/** The row of a track that is still loading. */
export function LoadingStem({ name, color, jobs = [] }: Omit<StemProps, 'owner'>): JSX.Element {
  return (
    <div class="stem stem-loading" part="track" style={{ '--color': color }}>
      <Name name={name} />
      <Progress name={name} jobs={jobs} />
    </div>
  )
}
