// Precaches the application's own files for offline use. Nothing is cached at run time, so a mix, a token or a page
// that `gangway serve` has modified is never stored.

/** Put in front of this file by .tools/offline-plugin.js. The pages come as text, because a server may alter them. */
declare const BUILD: { version: string; files: string[]; pages: Record<string, string> }

interface WorkerEvents {
  install: object
  activate: object
  fetch: { request: Request; respondWith(response: Promise<Response>): void }
  message: MessageEvent<string>
}

/** TypeScript cannot have a worker's own types beside the DOM's. */
declare const self: {
  readonly registration: ServiceWorkerRegistration
  readonly clients: {
    claim(): Promise<void>
    matchAll(options: { includeUncontrolled: true }): Promise<{ url: string }[]>
  }
  skipWaiting(): Promise<void>
  addEventListener<K extends keyof WorkerEvents>(
    type: K,
    listener: (event: WorkerEvents[K] & { waitUntil(work: Promise<unknown>): void }) => void,
  ): void
}

const { scope } = self.registration
/** Copies in other folders of the same site have caches of their own. */
const CACHE_PREFIX = `gangway ${scope} `
const CACHE = CACHE_PREFIX + BUILD.version
/** A venue's network may accept a request and never answer, so it gets a short timeout. Localhost gets a long one. */
const NETWORK_TIMEOUT_MS = /^(localhost|127\.0\.0\.1|\[::1\])$/.test(location.hostname) ? 60_000 : 3000

async function install(): Promise<void> {
  const cache = await caches.open(CACHE)
  // `addAll` is atomic. Pages are cached last, so that a cached page always has all its assets.
  await cache.addAll(BUILD.files.map((path) => new Request(scope + path, { cache: 'no-cache' })))
  const headers = { 'content-type': 'text/html; charset=utf-8' }
  for (const [path, text] of Object.entries(BUILD.pages))
    await cache.put(scope + path, new Response(text, { headers }))
}

/** Oldest first. */
async function versions(): Promise<string[]> {
  return (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX))
}

/** A worker becomes active only when no tab runs an earlier version. */
async function activate(): Promise<void> {
  for (const name of await versions())
    if (name !== CACHE && !self.registration.installing) await caches.delete(name)
  await self.clients.claim()
}

/** Searches the caches of all versions, because tabs running different versions may be open. */
async function cached(path: string): Promise<Response | undefined> {
  for (const cacheName of (await versions()).reverse()) {
    const response = await caches.match(scope + path, { cacheName, ignoreVary: true })
    if (response) return response
  }
  return undefined
}

async function networkFirst(request: Request, path: string): Promise<Response> {
  const fresh = fetch(request, { cache: 'no-cache' })
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, NETWORK_TIMEOUT_MS))
  const response = await Promise.race([fresh, late]).catch(() => undefined)
  return response && response.status < 500 ? response : ((await cached(path)) ?? fresh)
}

/**
 * Tells a page whether its script belongs to this build. If so, and it is the only tab, this worker activates at once.
 */
async function answerVersionCheck({ data: scriptUrl, ports }: MessageEvent<string>): Promise<void> {
  const current = BUILD.files.some((path) => scope + path === scriptUrl)
  ports[0]?.postMessage(current)
  const tabs = await self.clients.matchAll({ includeUncontrolled: true })
  if (current && tabs.filter(({ url }) => url.startsWith(scope)).length === 1) void self.skipWaiting()
}

self.addEventListener('install', (event) => event.waitUntil(install()))
self.addEventListener('activate', (event) => event.waitUntil(activate()))
self.addEventListener('message', (event) => event.waitUntil(answerVersionCheck(event)))
self.addEventListener('fetch', (event) => {
  const { request } = event
  if (request.method !== 'GET' || !request.url.startsWith(scope)) return
  const path = request.url.slice(scope.length).replace(/[?#].*/s, '') || 'index.html'
  // Asset names contain a content hash, so a cached asset is never stale.
  if (path.startsWith('assets/')) event.respondWith(cached(path).then((found) => found ?? fetch(request)))
  else if (Object.hasOwn(BUILD.pages, path) || BUILD.files.includes(path))
    event.respondWith(networkFirst(request, path))
})

export {}
