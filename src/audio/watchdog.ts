const CHECK_MS = 250
/** A context takes a moment to start, and a busy machine may hold it up; neither is worth an alarm. */
const STALLED_AFTER_CHECKS = 4

/**
 * Says whether a context has stopped making sound. It watches the clock rather than the state, because a context
 * whose device has gone may still call itself running. Returns the function that ends the watch.
 */
export function watchContext(context: AudioContext, onChange: (stalled: boolean) => void): () => void {
  let lastTime = context.currentTime
  let stalledChecks = 0
  const timer = setInterval(() => {
    stalledChecks = context.currentTime === lastTime ? stalledChecks + 1 : 0
    lastTime = context.currentTime
    onChange(
      stalledChecks >= STALLED_AFTER_CHECKS ||
        (stalledChecks > 0 && lastTime > 0 && context.state !== 'running'),
    )
  }, CHECK_MS)
  return () => clearInterval(timer)
}
