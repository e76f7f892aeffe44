import type { JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { reasonOf } from '../../mixer/problems.ts'
import { decodeText } from '../../widgets/panel/read-panel.ts'
import { useConsole } from '../console-state.ts'
import { Dialog } from '../dialogs/dialog.tsx'
import { starterLayout, storePanel } from './panel-actions.ts'

export function PanelDialog(): JSX.Element {
  const state = useConsole()
  const stored = state.panel.value
  const [text, setText] = useState(() =>
    JSON.stringify(stored ?? starterLayout(state.session.mix.peek()), null, 2),
  )
  const [failure, setFailure] = useState<string>()
  const picker = useRef<HTMLInputElement>(null)

  function apply(layout: string): void {
    try {
      storePanel(state, layout)
      state.dialog.value = undefined
    } catch (error) {
      setText(layout)
      setFailure(reasonOf(error))
    }
  }

  function load(input: HTMLInputElement): void {
    input.files?.[0]
      ?.arrayBuffer()
      .then((bytes) => apply(decodeText(new Uint8Array(bytes))))
      .catch((error) => setFailure(reasonOf(error)))
    input.value = ''
  }

  function remove(): void {
    state.edit((mix) => ({ ...mix, panel: undefined }))
    state.dialog.value = undefined
  }

  return (
    <Dialog title="Panel" class="wide">
      <p>
        A surface of your own, kept with this mix. Paste a JSON layout, load one, or edit this. A control
        whose <code>path</code> is an address, such as <code>master/gain</code>, drives it.
      </p>
      <textarea
        aria-label="Panel layout"
        rows={16}
        spellcheck={false}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      {failure && (
        <p class="notice problem" role="alert">
          {failure}
        </p>
      )}
      <input ref={picker} type="file" hidden onChange={(event) => load(event.currentTarget)} />
      <div class="row">
        {stored && (
          <button type="button" class="button" onClick={remove}>
            Remove the panel
          </button>
        )}
        <button type="button" class="button" onClick={() => picker.current?.click()}>
          Load a file…
        </button>
        <button type="button" class="button primary" onClick={() => apply(text)}>
          Show the panel
        </button>
      </div>
    </Dialog>
  )
}
