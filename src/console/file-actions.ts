import { signal } from '@preact/signals'
import { readDocument } from '../media/import/file-role.ts'
import { type ScannedFile, type ScanResult, shallowestMixes } from '../media/import/scan-inputs.ts'
import { parseMixBytes, writeMix } from '../mix/file/mix-file.ts'
import { sourcesOf } from '../mix/mix.ts'
import { fileNameOf } from '../mix/naming.ts'
import { decodeText } from '../mix/text/decode-text.ts'
import { placedByStamps } from '../mixer/import/add-scanned-files.ts'
import { missingSources } from '../mixer/import/apply-import.ts'
import { readMixFromScan } from '../mixer/import/load-mix.ts'
import { BLOB_STORE } from '../mixer/import/start-scan.ts'
import type { ConsoleState } from './console-state.ts'
import type { DeskState } from './desk-state.ts'
import { replaceMix } from './mixes/replace-mix.ts'
import { reportFailure } from './report-failure.ts'

/** JSON that does not call itself a mix is a panel if it has controls. Otherwise it is explained as a broken mix. */
async function openDocument(state: ConsoleState, file: ScannedFile<Blob>): Promise<void> {
  const bytes = await readDocument(BLOB_STORE, file)
  const text = decodeText(bytes)
  if (!/type.?\s*:/.test(text)) parseMixBytes(bytes)
  const { keepPanel } = await import('./panel/panel-actions.ts')
  keepPanel(state, text)
}

/** Takes out the mixes and panels. A mix takes all the audio for its own, and so leaves nothing to be added. */
async function sift(state: ConsoleState, gathered: ScanResult<Blob>): Promise<ScanResult<Blob> | undefined> {
  const [mixFile] = shallowestMixes(gathered.files)
  if (!mixFile) {
    for (const file of gathered.files.filter(({ role }) => role === 'document'))
      await openDocument(state, file).catch(reportFailure(state, file.path))
    return { ...gathered, files: gathered.files.filter(({ role }) => role !== 'document') }
  }
  const { path, innerPath } = mixFile
  const name = fileNameOf(innerPath ? path.slice(0, -innerPath.length - 1) : path)
  const opened = await readMixFromScan(gathered).catch(reportFailure(state, name))
  let opening: Promise<unknown> | undefined
  if (opened) {
    replaceMix(state, `Open ${name}`, () => {
      opening = state.importer.open(opened).catch(reportFailure(state, name))
    })
  }
  await opening
  return undefined
}

/** Audio is added to the mix, and a panel kept with it. A mix file or a bundle among them is opened instead. */
export async function openFiles(state: ConsoleState, files: readonly File[]): Promise<void> {
  if (!state.mayEdit()) return
  const { session, importer } = state
  const { loadCount: loads } = session
  const missing = missingSources(session)
  await importer
    .scanAndAdd(files, {}, (gathered) => sift(state, gathered))
    .catch(reportFailure(state, 'Adding files'))
  const found = session.loadCount === loads ? missing.filter((src) => session.pool.has(src)).length : 0
  if (found) state.showHint(`Relinked ${found} of ${missing.length} missing.`)
}

function choose(kind: { multiple: true } | { webkitdirectory: true }, use: (files: File[]) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', ...kind })
  input.onchange = (): void => void (input.files?.length && use([...input.files]))
  input.click()
}

export function addFolder(state: ConsoleState): void {
  choose({ webkitdirectory: true }, (files) => void openFiles(state, files))
}

/** One file that is chosen stands for the missing one, whatever its name. Several, or a zip, are matched by name. */
export function relink(state: ConsoleState, src: string): void {
  if (!state.mayEdit()) return
  choose({ multiple: true }, ([file, ...others]) => {
    if (others.length || /\.zip$/i.test(file!.name)) void openFiles(state, [file!, ...others])
    else state.importer.relink(src, file!).catch(reportFailure(state, file!.name))
  })
}

/** The clips of these channels, or of all. */
export function placeByTimeStamps(state: ConsoleState, ids?: readonly string[]): void {
  const mix = state.session.mix.peek()
  const placed = placedByStamps(state.session, mix, ids)
  state.importer.stampedChannels.value = []
  if (placed === mix) state.showHint('Nothing moved: the clips have no time stamps, or lie by them already.')
  else state.edit(() => placed)
}

/** The mix's name, made safe for any file system. */
export function fileNameFor(state: DeskState, extension: string): string {
  const name = (state.client.mix.peek().name ?? '')
    .replace(/[\p{Cc}\\/:*?"<>|]+/gu, ' ')
    .replace(/^[. ]+|[. ]+$/g, '')
  return `${[...name].slice(0, 60).join('') || 'mix'}.${extension}`
}

/** Long enough for the browser to have begun the download, even if it first asks where to put it. */
const URL_LIFE_MS = 10 * 60_000

export function saveAs(blob: Blob, fileName: string): void {
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement('a'), { href, download: fileName }).click()
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MS)
}

export function saveMixFile(state: ConsoleState): void {
  if (!state.mayExport.peek()) return
  const text = `${JSON.stringify(writeMix(state.session.mix.peek()), null, 2)}\n`
  saveAs(new Blob([text], { type: 'application/json' }), fileNameFor(state, 'json'))
}

/** Needs no storage, so it works when that is full. */
export function saveBundle(state: ConsoleState): void {
  const { session, importer } = state
  const mix = session.mix.peek()
  const cancelled = new AbortController()
  const name = fileNameFor(state, 'gangway')
  const job = { name, saving: true, progress: signal(0), cancel: (): void => cancelled.abort() }
  const onProgress = (fraction: number): void => {
    // In whole percent, since each change is a redraw.
    job.progress.value = Math.floor(100 * fraction) / 100
  }
  const save = async (): Promise<void> => {
    const stop = AbortSignal.any([cancelled.signal, session.disposeSignal])
    const whole = await session.pool.waitForDownloads(sourcesOf(mix), stop)
    const { makeBundle } = await import('../media/import/bundle.ts')
    saveAs(await makeBundle(mix, (src) => whole.get(src)?.file, { signal: stop, onProgress }), name)
    const lacking = sourcesOf(mix)
      .filter((src) => !whole.has(src))
      .map(fileNameOf)
    const reason = `It was saved without the missing audio: ${lacking.join(', ')}.`
    if (lacking.length) session.problems.add({ name, reason, warning: true })
  }
  importer.trackJobs([job], session.pool.retainDuring(save())).catch(reportFailure(state, name))
}
