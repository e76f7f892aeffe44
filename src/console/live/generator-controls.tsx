import type { JSX } from 'preact'
import { useRef } from 'preact/hooks'
import { Readout } from '../../widgets/index.ts'
import { useDesk } from '../desk-state.ts'
import { SegmentedControl } from '../parts/segmented-control.tsx'
import { useStyles } from '../parts/use-styles.ts'
import { useParameter, useValues } from '../use-parameter.ts'
import { useGeneratorText } from './generator-banner.tsx'
import styles from './live.css?inline'

const CHOICES = [
  ['off', 'Off'],
  ['sine', 'Sine'],
  ['pink', 'Pink noise'],
  ['walk', 'Walk round'],
] as const

export function GeneratorControls(): JSX.Element {
  const state = useDesk()
  const root = useRef<HTMLDivElement>(null)
  const [on, signal, everywhere] = useValues(['generator/on', 'generator/signal', 'generator/everywhere'])
  const level = useParameter('generator/level', 'Generator')
  const frequency = useParameter('generator/freq', 'Generator')
  const text = useGeneratorText()
  useStyles(root, styles)
  const choose = (choice: string): void =>
    state.write(
      choice === 'off' ? { 'generator/on': false } : { 'generator/on': true, 'generator/signal': choice },
    )
  return (
    <>
      <h3>Line up</h3>
      <SegmentedControl
        label="Generator"
        choices={CHOICES}
        value={on ? (signal as string) : 'off'}
        onChange={choose}
      />
      <div ref={root} class="live-row">
        <span aria-hidden="true">Level</span>
        <Readout {...level} />
        <span aria-hidden="true">Frequency</span>
        <Readout {...frequency} />
        <label>
          <input
            type="checkbox"
            checked={everywhere as boolean}
            onChange={({ currentTarget }) => state.write({ 'generator/everywhere': currentTarget.checked })}
          />
          All speakers
        </label>
      </div>
      <p class={text && 'generator-text'} aria-live="polite">
        {text || 'It comes after the master’s fader, so turn your speakers down first.'}
      </p>
    </>
  )
}
