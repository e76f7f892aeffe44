import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import { gainToDb } from '../../mix/scales/decibels.ts'
import { faderLevel } from '../../mix/scales/quantity.ts'
import { Fader, Readout } from '../../widgets/index.ts'
import { useConsole } from '../console-state.ts'
import { useParameter } from '../use-parameter.ts'
import { FADER_TICKS, StripMeter } from './strip-parts.tsx'

const POLL_MS = 200

/** The highest sample since it was last cleared. */
function HighestPeak(): JSX.Element {
  const { meters } = useConsole().session.playback
  const [peak, setPeak] = useState(0)
  useEffect(() => {
    const tap = meters.tap('master')
    const peaks = new Float32Array(2)
    const timer = setInterval(() => {
      tap.read(peaks)
      setPeak((held) => Math.max(held, ...peaks))
    }, POLL_MS)
    return () => {
      clearInterval(timer)
      tap.close()
    }
  }, [meters])
  return (
    <button
      type="button"
      class="highest-peak"
      title="Click to clear"
      data-over={peak > 1 || undefined}
      onClick={() => setPeak(0)}
    >
      <strong>{faderLevel.format(gainToDb(peak)).replace(' dB', '')}</strong> <span>peak dBFS</span>
    </button>
  )
}

export function MasterStrip(): JSX.Element {
  const level = useParameter('master/gain', 'Master')
  return (
    <fieldset class="strip master" aria-label="Master">
      <HighestPeak />
      <div class="readouts">
        <Readout {...level} />
      </div>
      <div class="strip-fader">
        <Fader {...level} ticks={FADER_TICKS} capLineColor="#f4902c" />
      </div>
      <div class="strip-meter">
        <StripMeter owner="master" name="Master" />
      </div>
      <div class="pair output">Stereo out</div>
      <div class="name-plate">
        <span>Master</span>
      </div>
    </fieldset>
  )
}
