import { parseMixText, writeMix } from '../mix/mix-file.ts'
import { FORMAT } from '../mix/mix-schema.ts'
import { reasonOf } from '../mixer/problems.ts'
import type { ConsoleState } from './console-state.ts'
import { replaceMix } from './mixes/replace-mix.ts'

/** Shows a failure among the problems. Being cancelled is not one. */
export function reportFailure({ session }: ConsoleState, name: string): (error: unknown) => void {
  return (error) => {
    if ((error as Error).name !== 'AbortError') session.problems.add({ name, reason: reasonOf(error) })
  }
}

/** Returns whether it was a mix, which takes all the audio for its own. */
async function openDocument(state: ConsoleState, file: File, audio: readonly File[]): Promise<boolean> {
  const text = await file.text()
  if (!text.includes(FORMAT) && /type.?\s*:/.test(text)) {
    const { keepPanel } = await import('./panel/panel-actions.ts')
    keepPanel(state, text)
    return false
  }
  const mix = writeMix(parseMixText(text))
  const load = (): void =>
    void state.importer.load(mix, { files: audio }).catch(reportFailure(state, file.name))
  replaceMix(state, `Open ${file.name}`, load)
  return true
}

/** Audio is added to the mix, and a panel kept with it. A mix file among them is opened instead, with that audio. */
export async function openFiles(state: ConsoleState, files: readonly File[]): Promise<void> {
  const documents = files.filter(({ name }) => /\.json$/i.test(name))
  const audio = files.filter((file) => !documents.includes(file))
  for (const file of documents) {
    if (await openDocument(state, file, audio).catch(reportFailure(state, file.name))) return
  }
  if (audio.length) await state.importer.addFiles(audio).catch(reportFailure(state, 'Adding files'))
}

/** The mix's name, made safe for any file system. */
export function fileNameFor(state: ConsoleState, extension: string): string {
  const name = (state.session.mix.peek().name ?? '')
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
  const text = `${JSON.stringify(writeMix(state.session.mix.peek()), null, 2)}\n`
  saveAs(new Blob([text], { type: 'application/json' }), fileNameFor(state, 'json'))
}

/** The menu's entries for files that come in and go out. */
export function fileMenu(state: ConsoleState): [label: string, run: () => void][] {
  return [
    ['Open a mix file with its audio…', () => state.filePicker.current?.click()],
    ['Save the mix file', () => saveMixFile(state)],
  ]
}
