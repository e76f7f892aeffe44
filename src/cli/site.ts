import { readdir, readFile } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { writeMix } from '../mix/mix-file.ts'
import { sourceUrl } from '../mix/naming.ts'
import type { Inputs } from './inputs.ts'

export type Resource = { readonly path: string } | { readonly text: string; readonly type: string }

/** Everything that is served, by decoded URL path. A request never names a place on the disk. */
export type Site = ReadonlyMap<string, Resource>

const ELEMENT = '<gangway-mixer '

export async function buildSite(appFolder: string, inputs: Inputs | undefined): Promise<Site> {
  const site = new Map<string, Resource>()
  for (const entry of await readdir(appFolder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name)
    if (entry.isFile()) site.set(`/${relative(appFolder, path).replaceAll(sep, '/')}`, { path })
  }
  let page = await readFile(join(appFolder, 'index.html'), 'utf8')
  if (inputs) page = page.replace(ELEMENT, `${ELEMENT}src=".${addMix(site, inputs)}" `)
  for (const name of ['/', '/index.html']) site.set(name, { text: page, type: 'text/html; charset=utf-8' })
  return site
}

/** Puts each file at the URL that its `src` will lead the page to, and returns the mix's own. */
function addMix(site: Map<string, Resource>, { mix, files }: Inputs): string {
  // Deep enough that no `../` climbs out among the application's files.
  const climbs = Math.max(0, ...[...files.keys()].map((src) => src.split('..').length - 1))
  const mixPath = `/open/${'_/'.repeat(climbs)}.mix.json`
  for (const [src, path] of files) {
    const urlPath = decodeURIComponent(sourceUrl(src, new URL(mixPath, 'http://localhost')).pathname)
    if (!site.has(urlPath)) site.set(urlPath, { path })
  }
  site.set(mixPath, { text: JSON.stringify(writeMix(mix)), type: 'application/json' })
  return mixPath
}
