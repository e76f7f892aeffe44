const CHECK_MS = 250
/** Checks with no clock progress before a stall is reported. This allows for start-up time and a busy machine. */
const STALLED_AFTER_CHECKS = 4

/**
 * Reports whether a context has stalled. It watches `currentTime`, because `state` may stay `running` after the device
 * is gone. Returns a function that stops watching.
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
