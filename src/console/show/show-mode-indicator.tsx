import type { JSX } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { useDesk } from '../desk-state.ts'
import { Menu } from '../parts/menu.tsx'
import { useStyles } from '../parts/use-styles.ts'
import styles from './show.css?inline'
import { ShowScreen } from './show-screen.ts'

/**
 * The show mode indicator, which keeps a `ShowScreen` open while it is mounted. Leaving takes two clicks in two
 * places, to prevent accidents.
 */
export function ShowModeIndicator(): JSX.Element {
  const state = useDesk()
  const root = useRef<HTMLDivElement>(null)
  const [screen, setScreen] = useState<ShowScreen>()
  useStyles(root, styles)
  useLayoutEffect(() => {
    const opened = new ShowScreen((root.current!.getRootNode() as ShadowRoot).host)
    setScreen(opened)
    return () => opened.close()
  }, [])
  const maySleep = screen?.awake.value === false
  return (
    <div ref={root} class="show-mode-indicator">
      <Menu label="Show mode" buttonContent={maySleep ? 'Show mode: may sleep' : 'Show mode'}>
        <p>
          Editing is locked.{' '}
          {maySleep
            ? 'This browser will not keep the screen awake: turn off sleep in the system’s settings.'
            : 'The screen stays awake.'}
          {!document.fullscreenEnabled &&
            ' There is no full screen here. On an iPhone, add the page to the Home Screen.'}
        </p>
        {document.fullscreenEnabled && !screen?.fullscreen.value && (
          <button type="button" onClick={() => screen?.enterFullscreen()}>
            Full screen
          </button>
        )}
        <button type="button" onClick={() => state.setShowMode(false)}>
          Leave show mode
        </button>
      </Menu>
    </div>
  )
}
