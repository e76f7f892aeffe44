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

/**
 * Opens JSON that is not marked as a mix. With a `type` key it is read as a panel; without, the mix parser reports
 * what is wrong.
 */
async function openDocument(state: ConsoleState, file: ScannedFile<Blob>): Promise<void> {
  const bytes = await readDocument(BLOB_STORE, file)
  const text = decodeText(bytes)
  if (!/type.?\s*:/.test(text)) await parseMixBytes(bytes)
  const { storePanel } = await import('./panel/panel-actions.ts')
  storePanel(state, text)
}

/**
 * Opens the mix or the panels among scanned files, and returns the files left to add. If there is a mix, all the
 * audio belongs to it, and the result is undefined.
 */
async function openDocuments(
  state: ConsoleState,
  scan: ScanResult<Blob>,
): Promise<ScanResult<Blob> | undefined> {
  const [mixFile] = shallowestMixes(scan.files)
  if (!mixFile) {
    for (const file of scan.files.filter(({ role }) => role === 'document'))
      await openDocument(state, file).catch(reportFailure(state, file.path))
    return { ...scan, files: scan.files.filter(({ role }) => role !== 'document') }
  }
  const { path, innerPath } = mixFile
  const name = fileNameOf(innerPath ? path.slice(0, -innerPath.length - 1) : path)
  const opened = await readMixFromScan(scan).catch(reportFailure(state, name))
  let opening: Promise<unknown> | undefined
  if (opened) {
    replaceMix(state, `Open ${name}`, () => {
      opening = state.importer.open(opened).catch(reportFailure(state, name))
    })
  }
  await opening
  return undefined
}

/** Adds audio files and panels to the open mix. If a mix file or a bundle is among the files, it is opened instead. */
export async function openFiles(state: ConsoleState, files: readonly File[]): Promise<void> {
  if (!state.checkEditable()) return
  const { session, importer } = state
  const { loadCount: loads } = session
  const missing = missingSources(session)
  await importer
    .scanAndAdd(files, {}, (scan) => openDocuments(state, scan))
    .catch(reportFailure(state, 'Adding files'))
  const found = session.loadCount === loads ? missing.filter((src) => session.pool.has(src)).length : 0
  if (found) state.showHint(`Relinked ${found} of ${missing.length} missing.`)
}

function openFilePicker(
  kind: { multiple: true } | { webkitdirectory: true },
  use: (files: File[]) => void,
): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', ...kind })
  input.onchange = (): void => void (input.files?.length && use([...input.files]))
  input.click()
}

export function addFolder(state: ConsoleState): void {
  openFilePicker({ webkitdirectory: true }, (files) => void openFiles(state, files))
}

/**
 * Asks for a missing file. A single file replaces it, whatever its name. Several files, or a zip, are matched by
 * name.
 */
export function relink(state: ConsoleState, src: string): void {
  if (!state.checkEditable()) return
  openFilePicker({ multiple: true }, ([file, ...others]) => {
    if (others.length || /\.zip$/i.test(file!.name)) void openFiles(state, [file!, ...others])
    else state.importer.relink(src, file!).catch(reportFailure(state, file!.name))
  })
}

/** Moves the clips of these channels, or of all channels, to their files' time stamps. */
export function placeByTimeStamps(state: ConsoleState, ids?: readonly string[]): void {
  const mix = state.session.mix.peek()
  const placed = placedByStamps(state.session, mix, ids)
  state.importer.stampedChannels.value = []
  if (placed === mix)
    state.showHint('Nothing moved: the clips have no time stamps, or are already at those times.')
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
const URL_LIFETIME_MS = 10 * 60_000

export function saveAs(blob: Blob, fileName: string): void {
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement('a'), { href, download: fileName }).click()
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS)
}

export function saveMixFile(state: ConsoleState): void {
  if (!state.canExport.peek()) return
  const text = `${JSON.stringify(writeMix(state.session.mix.peek()), null, 2)}\n`
  saveAs(new Blob([text], { type: 'application/json' }), fileNameFor(state, 'json'))
}

/** Downloads the mix with its audio. It uses no browser storage, so it works when that is full. */
export function saveBundle(state: ConsoleState): void {
  const { session, importer } = state
  const mix = session.mix.peek()
  const cancelled = new AbortController()
  const name = fileNameFor(state, 'gangway')
  const job = { name, saving: true, progress: signal(0), cancel: (): void => cancelled.abort() }
  const onProgress = (fraction: number): void => {
    // Rounded to whole percent, because each change causes a render.
    job.progress.value = Math.floor(100 * fraction) / 100
  }
  const save = async (): Promise<void> => {
    const stop = AbortSignal.any([cancelled.signal, session.disposeSignal])
    const downloaded = await session.pool.waitForDownloads(sourcesOf(mix), stop)
    const { makeBundle } = await import('../media/import/bundle.ts')
    saveAs(await makeBundle(mix, (src) => downloaded.get(src)?.file, { signal: stop, onProgress }), name)
    const missing = sourcesOf(mix)
      .filter((src) => !downloaded.has(src))
      .map(fileNameOf)
    const reason = `It was saved without the missing audio: ${missing.join(', ')}.`
    if (missing.length) session.problems.add({ name, reason, warning: true })
  }
  importer.trackJobs([job], session.pool.retainDuring(save())).catch(reportFailure(state, name))
}
