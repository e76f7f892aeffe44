import type { JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { FORMATS } from '../../media/encode/formats.ts'
import { overDb } from '../../media/export/clipping.ts'
import type { ExportSettings } from '../../media/export/export-settings.ts'
import { tailFrames } from '../../mix/plan/tails.ts'
import { faderLevel, formatSigned } from '../../mix/scales/quantity.ts'
import { exportMix } from '../../mixer/export/exporter.ts'
import type { ExportResult } from '../../mixer/export/render-options.ts'
import { reasonOf } from '../../mixer/problems.ts'
import { useConsole } from '../console-state.ts'
import { fileNameFor, saveAs } from '../file-actions.ts'
import { formatTime } from '../time-text.ts'
import { Dialog } from './dialog.tsx'
import { canLimit, ExportForm, LIMITER } from './export-form.tsx'

type ExportStatus =
  { progress: number } | { done: ExportResult; fileName: string } | { failure: string } | undefined

export function ExportDialog(): JSX.Element {
  const state = useConsole()
  const { session } = state
  const [settings, setSettings] = useState<ExportSettings>({})
  const [status, setStatus] = useState<ExportStatus>()
  const running = useRef<AbortController | undefined>(undefined)
  useEffect(() => () => running.current?.abort(), [])
  const mix = session.mix.value
  const { from, to, ...rest } = settings
  const { format = 'wav', stems } = rest
  const { label, rateFor } = FORMATS[format]
  const plan = session.plan.value
  const wholeSeconds = plan ? (plan.frames + tailFrames(plan)) / plan.sampleRate : 0

  async function start(): Promise<void> {
    running.current = new AbortController()
    const { signal } = running.current
    setStatus({ progress: 0 })
    try {
      const done = await exportMix(session, {
        ...rest,
        range: { from, to },
        signal,
        onProgress: (progress) => setStatus({ progress }),
      })
      signal.throwIfAborted()
      const fileName = fileNameFor(state, stems ? 'zip' : format)
      saveAs(done.blob!, fileName)
      setStatus({ done, fileName })
    } catch (error) {
      setStatus(signal.aborted ? undefined : { failure: reasonOf(error) })
    }
  }

  function lowerAndRepeat(byDb: number): void {
    state.write({ 'master/gain': (state.read('master/gain') as number) - byDb })
    void start()
  }

  function limitAndRepeat(): void {
    state.write({ [LIMITER]: true })
    void start()
  }

  const progress = status && 'progress' in status ? status.progress : undefined
  const { done, fileName } = status && 'done' in status ? status : {}
  const busy = progress !== undefined
  const clipped = done !== undefined && done.peakDb > 0
  const offersLowering = clipped && !done.loudness && !mix.automation.has('master/gain')
  const offersLimiter =
    clipped && done.loudness && canLimit(settings) && !state.read(LIMITER) && !mix.automation.has(LIMITER)
  return (
    <Dialog title="Export" class="medium">
      <p>
        {label} · {rateFor(session.sampleRate) / 1000} kHz ·{' '}
        {formatTime(Math.max(0, Math.min(to ?? Infinity, wholeSeconds) - (from ?? 0)))}
      </p>
      <ExportForm mix={mix} settings={settings} disabled={busy} onChange={setSettings} />
      {busy && <progress value={progress} aria-label="Export" />}
      <div role="status">
        {done && (
          <p>
            Saved <strong>{fileName}</strong>
            {done.peakDb > 0 ? '.' : `, peaking at ${faderLevel.format(done.peakDb)}FS.`}
            {done.loudness &&
              ` It measures ${formatSigned(done.loudness.integratedLufs, 1)} LUFS and ${formatSigned(done.loudness.truePeakDb, 1)} dBTP.`}
          </p>
        )}
      </div>
      {[...(done?.warnings ?? []), ...(status && 'failure' in status ? [status.failure] : [])].map((text) => (
        <p key={text} class="notice problem" role="alert">
          {text}
        </p>
      ))}
      <div class="row">
        {offersLimiter && (
          <button type="button" class="button" onClick={limitAndRepeat}>
            Limit the peaks and export again
          </button>
        )}
        {offersLowering && (
          <button type="button" class="button" onClick={() => lowerAndRepeat(overDb(done.peakDb))}>
            Lower the master and export again
          </button>
        )}
        <button
          type="button"
          class={`button ${busy ? '' : 'primary'}`}
          onClick={() => (busy ? running.current?.abort() : start())}
        >
          {busy ? 'Cancel' : `Export ${label}`}
        </button>
      </div>
    </Dialog>
  )
}
