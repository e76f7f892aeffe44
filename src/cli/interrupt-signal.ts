/** Returns a signal that aborts on SIGINT, SIGTERM or SIGHUP. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController()
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(name, () => controller.abort(new Error('Interrupted. Nothing was written.')))
  }
  return controller.signal
}
