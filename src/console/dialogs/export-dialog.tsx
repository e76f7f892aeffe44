import type { JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { overDb } from '../../media/export/clipping.ts'
import type { WavBits } from '../../media/wav/wav-writer.ts'
import { faderLevel } from '../../mix/scales/quantity.ts'
import { type Exported, exportMix } from '../../mixer/exporter.ts'
import { reasonOf } from '../../mixer/problems.ts'
import { useConsole } from '../console-state.ts'
import { fileNameFor, saveAs } from '../file-actions.ts'
import { formatTime } from '../time-text.ts'
import { Dialog } from './dialog.tsx'

const DEPTHS: readonly { bits: WavBits; label: string; use: string }[] = [
  { bits: 16, label: '16-bit', use: 'Dithered, for CD and sharing' },
  { bits: 24, label: '24-bit', use: 'For mastering and most uses' },
  { bits: '32f', label: '32-bit float', use: 'Exactly what you hear; cannot clip' },
]

type Stage = { progress: number } | { done: Exported } | { failure: string } | undefined

export function ExportDialog(): JSX.Element {
  const state = useConsole()
  const { session } = state
  const [bits, setBits] = useState<WavBits>(24)
  const [stage, setStage] = useState<Stage>()
  const running = useRef<AbortController | undefined>(undefined)
  useEffect(() => () => running.current?.abort(), [])
  const fileName = fileNameFor(state, 'wav')

  async function start(): Promise<void> {
    running.current = new AbortController()
    const { signal } = running.current
    setStage({ progress: 0 })
    try {
      const done = await exportMix(session, {
        bits,
        signal,
        onProgress: (progress) => setStage({ progress }),
      })
      signal.throwIfAborted()
      saveAs(done.blob!, fileName)
      setStage({ done })
    } catch (error) {
      setStage(signal.aborted ? undefined : { failure: reasonOf(error) })
    }
  }

  function lowerAndRepeat(byDb: number): void {
    state.write({ 'master/gain': (state.read('master/gain') as number) - byDb })
    void start()
  }

  const progress = stage && 'progress' in stage ? stage.progress : undefined
  const done = stage && 'done' in stage ? stage.done : undefined
  const busy = progress !== undefined
  const canLower = done && done.peakDb > 0 && !session.mix.peek().automation.has('master/gain')
  return (
    <Dialog title="Export">
      <p>
        Stereo WAV · {session.sampleRate / 1000} kHz · {formatTime(session.playback.lengthSeconds.value)}
      </p>
      <fieldset class="choices" aria-label="Bit depth" disabled={busy}>
        {DEPTHS.map((depth) => (
          <label key={depth.bits}>
            <input
              type="radio"
              name="bits"
              checked={bits === depth.bits}
              onChange={() => setBits(depth.bits)}
            />
            <strong>{depth.label}</strong> <span>{depth.use}</span>
          </label>
        ))}
      </fieldset>
      {busy && <progress value={progress} aria-label="Export" />}
      <div role="status">
        {done && (
          <p>
            Saved <strong>{fileName}</strong>
            {done.peakDb > 0 ? '.' : `, peaking at ${faderLevel.format(done.peakDb)}FS.`}
          </p>
        )}
      </div>
      {[...(done?.warnings ?? []), ...(stage && 'failure' in stage ? [stage.failure] : [])].map((text) => (
        <p key={text} class="notice problem" role="alert">
          {text}
        </p>
      ))}
      <div class="row">
        {canLower && (
          <button type="button" class="button" onClick={() => lowerAndRepeat(overDb(done.peakDb))}>
            Lower the master and export again
          </button>
        )}
        <button
          type="button"
          class={`button ${busy ? '' : 'primary'}`}
          onClick={() => (busy ? running.current?.abort() : start())}
        >
          {busy ? 'Cancel' : 'Export WAV'}
        </button>
      </div>
    </Dialog>
  )
}
