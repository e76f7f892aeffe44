/** Registration is delayed, so that precaching does not compete with the first page load. */
const REGISTER_DELAY_MS = 2000
const CHECK_EVERY_MS = 60 * 60_000

/** Registers the service worker. Calls `onUpdate` when it has installed a build that `scriptUrl` is not part of. */
export function registerServiceWorker(scriptUrl: string, onUpdate: () => void): void {
  function compare(worker: ServiceWorker | null): void {
    if (worker?.state !== 'installed') return
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = ({ data: current }): void => void (current || onUpdate())
    worker.postMessage(scriptUrl, [port2])
  }

  async function register(): Promise<void> {
    const registration = await navigator.serviceWorker.register('service-worker.js')
    function watch(): void {
      const worker = registration.installing
      worker?.addEventListener('statechange', () => compare(worker))
    }
    function check(): void {
      if (!document.hidden) registration.update().catch(() => {})
    }
    registration.addEventListener('updatefound', watch)
    watch()
    compare(registration.waiting)
    document.addEventListener('visibilitychange', check)
    setInterval(check, CHECK_EVERY_MS)
  }

  // Plain HTTP and some private windows have no service workers. The application then needs its server, as any page does.
  setTimeout(() => register().catch(() => {}), REGISTER_DELAY_MS)
}
