import type { RefObject } from 'preact'
import { useLayoutEffect } from 'preact/hooks'

/** Adds CSS to the root that an element is in, for as long as it is there. For parts that are fetched late. */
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
