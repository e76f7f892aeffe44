import type { RefObject } from 'preact'
import { useLayoutEffect } from 'preact/hooks'

/** Adds CSS to an element's shadow root while the component is mounted. It is for lazily loaded components. */
export function useStyles(element: RefObject<Element | null>, css: string): void {
  useLayoutEffect(() => {
    const root = element.current!.getRootNode() as ShadowRoot
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(css)
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet]
    return () => {
      root.adoptedStyleSheets = root.adoptedStyleSheets.filter((each) => each !== sheet)
    }
  }, [element, css])
}
