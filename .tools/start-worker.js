// Runs in the page: workers-plugin.js puts a call to it in the place of each `new Worker(…)`.

/** How long an error with no message waits for the report of a policy violation, which may come after it. */
const REPORT_MS = 250

/** Starts the worker `entry`. `files` gives the URL of each of its files by name, and is passed on as its name. */
export function startWorker(entry, files) {
  const url = files[entry]
  const foreign = new URL(url).origin !== location.origin
  // A worker's script must be of the page's origin, but it may import from any that sends CORS headers.
  const script = foreign
    ? URL.createObjectURL(new Blob([`import ${JSON.stringify(url)}`], { type: 'text/javascript' }))
    : url
  const worker = new Worker(script, { type: 'module', name: JSON.stringify(files) })
  const starting = new AbortController()
  const { signal } = starting

  // The error event of a worker that the page's policy blocks says nothing, so this one takes its place.
  function explain({ disposition, effectiveDirective, blockedURI }) {
    if (disposition !== 'enforce' || effectiveDirective !== 'worker-src') return
    if (blockedURI !== (foreign ? 'blob' : url)) return
    const needed = foreign ? `blob: ${new URL(url).origin}` : "'self'"
    const message = `this page's Content Security Policy needs worker-src ${needed}`
    worker.dispatchEvent(new ErrorEvent('error', { message }))
  }
  function holdBack(event) {
    if (!event.isTrusted || event.message) return finish()
    event.stopImmediatePropagation()
    setTimeout(() => signal.aborted || worker.dispatchEvent(new Event('error')), REPORT_MS)
  }
  function finish() {
    starting.abort()
    if (foreign) URL.revokeObjectURL(script)
  }
  document.addEventListener('securitypolicyviolation', explain, { signal })
  worker.addEventListener('message', finish, { signal })
  worker.addEventListener('error', holdBack, { signal })
  worker.terminate = () => {
    finish()
    Worker.prototype.terminate.call(worker)
  }
  return worker
}
