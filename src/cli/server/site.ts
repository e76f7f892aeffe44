import { readdir, readFile } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { writeMix } from '../../mix/file/mix-file.ts'
import { sourceUrl } from '../../mix/naming.ts'
import type { FileSlice } from '../files/disk-files.ts'
import type { Inputs } from '../files/inputs.ts'

export interface TextResponse {
  readonly text: string
  readonly type?: string
  readonly status?: number
}

export type Resource =
  ({ readonly path: string } & Partial<FileSlice>) | TextResponse | ((url: URL) => TextResponse)

/**
 * Everything that is served, by kind of peer and decoded URL path. A URL is never turned into a file path, so there is
 * no path traversal.
 */
export type Site = Readonly<Record<'local' | 'lan', ReadonlyMap<string, Resource>>>

const ELEMENT = '<gangway-mixer '

/** LAN peers get only the application. The mix, its audio and the `routes` are served only to this machine. */
export async function buildSite(
  appFolder: string,
  inputs: Inputs | undefined,
  routes: ReadonlyMap<string, Resource>,
): Promise<Site> {
  const lan = new Map<string, Resource>()
  for (const entry of await readdir(appFolder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name)
    if (entry.isFile()) lan.set(`/${relative(appFolder, path).replaceAll(sep, '/')}`, { path })
  }
  const index = join(appFolder, 'index.html')
  lan.set('/', { path: index })

  const local = new Map([...lan, ...routes])
  const attributes = `${inputs ? `src=".${addMix(local, inputs)}" ` : ''}data-server="server.json" `
  const page = (await readFile(index, 'utf8')).replace(ELEMENT, ELEMENT + attributes)
  for (const name of ['/', '/index.html']) local.set(name, { text: page, type: 'text/html; charset=utf-8' })
  return { local, lan }
}

/** Adds the mix, and each of its files at the URL that its `src` resolves to. Returns the mix's URL path. */
function addMix(site: Map<string, Resource>, { mix, files }: Inputs): string {
  // The mix is nested deeply enough that no `../` in a `src` can resolve to one of the application's files.
  const parentDepth = Math.max(0, ...[...files.keys()].map((src) => src.split('..').length - 1))
  const mixPath = `/open/${'_/'.repeat(parentDepth)}.mix.json`
  for (const [src, { location }] of files) {
    const urlPath = decodeURIComponent(sourceUrl(src, new URL(mixPath, 'http://localhost')).pathname)
    if (!site.has(urlPath)) site.set(urlPath, typeof location === 'string' ? { path: location } : location)
  }
  site.set(mixPath, { text: JSON.stringify(writeMix(mix)), type: 'application/json' })
  return mixPath
}
