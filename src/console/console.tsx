import type { JSX, RefObject } from 'preact'
import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import { MeterBridge } from '../widgets/index.ts'
import type { ConsoleState } from './console-state.ts'
import { DeskContext } from './desk-state.ts'
import { Dialogs } from './dialogs/dialogs.tsx'
import { droppedFiles } from './dropped-files.ts'
import { openFiles } from './file-actions.ts'
import { GeneratorBanner } from './live/generator-banner.tsx'
import { MidiLearning } from './midi/midi-button.tsx'
import { Notices } from './notices.tsx'
import { reportFailure } from './report-failure.ts'
import { keyHandlers } from './shortcuts.ts'
import { TopBar } from './top-bar/top-bar.tsx'
import { Workspace } from './workspace/workspace.tsx'

/**
 * Refocuses the console when the focused element is removed. Focus would otherwise go to the body, where the
 * shortcuts do not work.
 */
function useKeepFocus(root: RefObject<HTMLElement | null>): void {
  useEffect(() => {
    const element = root.current!
    let focused: Element | undefined
    element.addEventListener('focusin', ({ target }) => {
      focused = target as Element
    })
    const observer = new MutationObserver(() => {
      const lost = focused && !focused.isConnected && document.activeElement === document.body
      if (lost) element.focus({ preventScroll: true })
    })
    observer.observe(element, { childList: true, subtree: true })
    return () => observer.disconnect()
  }, [root])
}

export function Console({ state }: { state: ConsoleState }): JSX.Element {
  const root = useRef<HTMLDivElement>(null)
  const keys = useMemo(() => keyHandlers(state), [state])
  const [dropping, setDropping] = useState(false)
  useKeepFocus(root)

  const dropHandlers = {
    onDragOver(event: DragEvent): void {
      if (!state.canImport.peek() || !event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      setDropping(true)
    },
    onDragLeave({ relatedTarget }: DragEvent): void {
      if (!root.current?.contains(relatedTarget as Node | null)) setDropping(false)
    },
    onDrop(event: DragEvent): void {
      setDropping(false)
      if (!state.canImport.peek() || !event.dataTransfer?.files.length) return
      event.preventDefault()
      root.current?.focus({ preventScroll: true })
      droppedFiles(event.dataTransfer).then(
        (files) => openFiles(state, files),
        reportFailure(state, 'The dropped folder'),
      )
    },
  }

  function picked(input: HTMLInputElement): void {
    void openFiles(state, [...(input.files ?? [])])
    input.value = ''
    root.current?.focus({ preventScroll: true })
  }

  return (
    <DeskContext.Provider value={state}>
      <div ref={root} class="console" part="frame" tabIndex={-1} {...keys} {...dropHandlers}>
        <MeterBridge>
          <TopBar />
          <MidiLearning />
          <Workspace />
        </MeterBridge>
        <GeneratorBanner />
        <Notices />
        <Dialogs />
        {dropping && <div class="drop-target">Drop to add</div>}
        <input
          ref={state.filePicker}
          type="file"
          multiple
          hidden
          disabled={!state.canImport.value}
          onChange={(event) => picked(event.currentTarget)}
        />
      </div>
    </DeskContext.Provider>
  )
}
