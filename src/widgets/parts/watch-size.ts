/**
 * Calls `measure` in the frame after any of the elements has changed size. Drawing within the observer's own callback
 * could resize what it watches, which browsers report to the page as an error. Returns the function that stops it.
 */
export function watchSize(elements: readonly Element[], measure: () => void): () => void {
  let request = 0
  const observer = new ResizeObserver(() => {
    cancelAnimationFrame(request)
    request = requestAnimationFrame(measure)
  })
  for (const element of elements) observer.observe(element)
  return () => {
    observer.disconnect()
    cancelAnimationFrame(request)
  }
}
