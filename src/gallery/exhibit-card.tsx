import type { JSX } from 'preact'
import { useId, useMemo, useState } from 'preact/hooks'
import type { PanelLink, PanelValue } from '../widgets/panel/panel-link.ts'
import { PanelView } from '../widgets/panel/panel-view.tsx'
import { type Panel, readPanel, TextError } from '../widgets/panel/read-panel.ts'
import type { Exhibit } from './chapter.ts'
import { LayoutEditor } from './layout-editor.tsx'
import { layoutText } from './layout-text.ts'

interface Draft {
  readonly text: string
  /** The last version of the layout that parsed. */
  readonly panel: Panel
  readonly error?: TextError
}

/** One exhibit: a live panel beside an editor for its JSON layout. */
export function ExhibitCard({ exhibit, link }: { exhibit: Exhibit; link: PanelLink }): JSX.Element {
  const original = useMemo((): Draft => {
    const text = layoutText(exhibit.layout)
    return { text, panel: readPanel(text) }
  }, [exhibit])
  const [draft, setDraft] = useState(original)
  const [change, setChange] = useState<string>()
  const id = useId()

  function edit(text: string): void {
    try {
      setDraft({ text, panel: readPanel(text) })
    } catch (error) {
      if (!(error instanceof TextError)) throw error
      setDraft(({ panel }) => ({ text, panel, error }))
    }
  }

  function report(path: string, value: PanelValue): void {
    const shown = typeof value === 'number' ? Number(value.toFixed(3)) : value
    setChange(`{ path: ${JSON.stringify(path)}, value: ${shown} }`)
  }

  // Memoised, so that a drag does not re-render the editor, and the "last change" line does not re-render the controls.
  const view = useMemo(
    () => <PanelView panel={draft.panel} link={link} onChange={report} />,
    [draft.panel, link],
  )
  const editor = useMemo(
    () => (
      <LayoutEditor
        label={`Layout of ${exhibit.title}`}
        text={draft.text}
        errorLine={draft.error?.line}
        errorId={draft.error && `${id}-error`}
        onInput={edit}
      />
    ),
    [draft],
  )

  return (
    <article class="exhibit" aria-labelledby={id} data-wide={exhibit.wide || undefined}>
      <header>
        <h3 id={id}>{exhibit.title}</h3>
        <p>{exhibit.note}</p>
      </header>
      <div class="stage">{view}</div>
      <p class="last-change" hidden={draft.panel.widgets.every(({ kind }) => kind === 'meter')}>
        <span>Last change</span>
        {change ? <code>{change}</code> : 'Move a control'}
      </p>
      <div class="source">
        <div class="source-bar">
          Edit the JSON
          {draft !== original && (
            <button type="button" onClick={() => setDraft(original)}>
              Revert
            </button>
          )}
        </div>
        {editor}
        {draft.error && (
          <p id={`${id}-error`} class="problem" role="alert">
            {draft.error.message}
          </p>
        )}
      </div>
    </article>
  )
}
