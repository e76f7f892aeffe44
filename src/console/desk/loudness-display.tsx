import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { formatSigned } from '../../mix/scales/quantity.ts'
import { useDesk } from '../desk-state.ts'

/** The update rate that EBU Tech 3341 asks for. Faster numbers could not be read. */
const POLL_MS = 100

function formatLoudness(value: number): string {
  return value > -100 ? formatSigned(value, 1) : '–'
}

export function LoudnessDisplay(): JSX.Element {
  const { meters } = useDesk().client
  const [text, setText] = useState('')
  useEffect(() => {
    const timer = setInterval(() => setText(meters.loudness.map(formatLoudness).join()), POLL_MS)
    return () => clearInterval(timer)
  }, [meters])
  const [momentary = '–', shortTerm = '–', integrated = '–', range = '–', truePeak = '–'] = text
    ? text.split(',')
    : []
  const rows: [term: string, title: string, value: string][] = [
    ['M', 'Momentary, LUFS', momentary],
    ['S', 'Short-term, LUFS', shortTerm],
    ['LRA', 'Loudness range, LU', range.replace('+', '')],
    ['dBTP', 'True peak', truePeak],
  ]
  return (
    <div class="loudness-box">
      <dl class="loudness">
        <div class="integrated" title="Integrated loudness">
          <dt>LUFS</dt>
          <dd>{integrated}</dd>
        </div>
        {rows.map(([term, title, value]) => (
          <div key={term} title={title} data-over={(term === 'dBTP' && value.startsWith('+')) || undefined}>
            <dt>{term}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </div>
  )
}
