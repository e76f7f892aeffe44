import type { ComponentType, JSX } from 'preact'
import { useConsole } from '../console-state.ts'
import { openDemo } from '../demo/open-demo.ts'
import { Lazy } from '../parts/lazy.tsx'

const loadRecent = async (): Promise<ComponentType> => (await import('../mixes/start-saving.ts')).RecentMixes

const FADER_HEIGHTS = [46, 30, 58, 22, 40]

export function EmptyState(): JSX.Element {
  const state = useConsole()
  const busy = state.importer.jobs.value.length > 0
  if (!state.canImport.value) {
    return (
      <section class="empty">
        <h2>{busy ? 'Getting the audio ready…' : 'Nothing to play'}</h2>
      </section>
    )
  }
  return (
    <section class="empty" aria-label="Getting started">
      <svg viewBox="0 0 160 84" width="160" height="84" aria-hidden="true">
        {FADER_HEIGHTS.map((y, index) => (
          <g key={y} transform={`translate(${16 + 32 * index} 0)`}>
            <path class="empty-slot" d="M0 4V80" />
            <path class="empty-fill" d={`M0 ${y}V80`} />
            <circle cy={y} r="10" />
            <path
              class="empty-pointer"
              d="M0 -2V-7"
              transform={`translate(0 ${y}) rotate(${(index - 2) * 35})`}
            />
          </g>
        ))}
      </svg>
      <h2>{busy ? 'Getting your audio ready…' : 'Drop your stems here'}</h2>
      <p>Audio files, a folder or a zip. Each file gets a strip, and none leaves this device.</p>
      <div class="row">
        <button type="button" class="button primary" onClick={() => state.filePicker.current?.click()}>
          Choose files
        </button>
        <button type="button" class="button" aria-disabled={busy} onClick={() => busy || openDemo(state)}>
          Try the demo
        </button>
        <button
          type="button"
          class="button"
          aria-disabled={busy}
          onClick={() => busy || openDemo(state, true)}
        >
          3D demo, for headphones
        </button>
      </div>
      {state.mixes.value && !busy && <Lazy load={loadRecent} />}
    </section>
  )
}
