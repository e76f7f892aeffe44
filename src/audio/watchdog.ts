const CHECK_MS = 250
/** A context takes a moment to start, and a busy machine may hold it up; neither is worth an alarm. */
const PATIENCE = 4

/**
 * Says whether a context has stopped making sound. It watches the clock rather than the state, because a context
 * whose device has gone may still call itself running. Returns the function that ends the watch.
 */
export function watchContext(context: AudioContext, onChange: (stalled: boolean) => void): () => void {
  let lastTime = context.currentTime
  let stillChecks = 0
  const timer = setInterval(() => {
    stillChecks = context.currentTime === lastTime ? stillChecks + 1 : 0
    lastTime = context.currentTime
    onChange(stillChecks >= PATIENCE || (stillChecks > 0 && lastTime > 0 && context.state !== 'running'))
  }, CHECK_MS)
  return () => clearInterval(timer)
}
